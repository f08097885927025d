//! The lists of cities and items in a solution file, in the forms that have brackets or keywords.

use serde::Deserialize;
use serde_json::{Error as JsonError, Number};

use super::limits;
use super::numbers::whole;
use super::solution_json::SolutionJson;
use super::text::{filled_lines, is_padding, line_at, quote, words};
use crate::Error;

/// Numbers as the file has them, each after its line.
pub(super) type List = Vec<(usize, usize)>;

const TOO_LONG: &str = "the lists are longer than any instance allows";

/// A tour and the picked items.
pub(super) type Listed = (List, List);

/// The solutions in a file. Unless the instance `needs_items`, a tour may stand alone.
pub(super) fn parse(text: &str, needs_items: bool) -> Result<Vec<Listed>, Error> {
    let Some((_, first)) = filled_lines(text).next() else {
        return Err(Error::new("the file is empty"));
    };
    if first.starts_with('{') && first.contains("\"skerry-checkpoint\"") {
        checkpoint(text)
    } else if first.starts_with('{') {
        Ok(vec![json(text, needs_items)?])
    } else if let Some(start) = filled_lines(text).position(|(_, line)| opens_tour(line)) {
        Ok(vec![(tsplib(text, start)?, List::new())])
    } else {
        Ok(vec![bracketed(text, needs_items)?])
    }
}

/// Every island's solutions. They are checked like any others, so the rest need not be readable.
fn checkpoint(text: &str) -> Result<Vec<Listed>, Error> {
    #[derive(Deserialize)]
    struct Outer {
        run: Islands,
    }
    #[derive(Deserialize)]
    struct Islands {
        islands: Vec<Held>,
    }
    #[derive(Deserialize)]
    struct Held {
        solution: Option<SolutionJson>,
        in_hand: Option<SolutionJson>,
    }
    let damaged =
        |error: JsonError| Error::at(error.line(), "the checkpoint is damaged or cut short");
    let outer: Outer = serde_json::from_str(text).map_err(damaged)?;
    let list = |numbers: Vec<u32>| numbers.into_iter().map(|n| (2, n as usize)).collect();
    let held = (outer.run.islands.into_iter()).flat_map(|island| [island.solution, island.in_hand]);
    Ok(held
        .flatten()
        .map(|it| (list(it.tour), list(it.items)))
        .collect())
}

/// A tour that picks nothing. If it has a city 0, it counts from 0.
pub(super) fn alone(mut tour: List) -> Listed {
    if tour.iter().any(|&(_, city)| city == 0) {
        (tour.iter_mut()).for_each(|(_, city)| *city = city.saturating_add(1));
    }
    (tour, List::new())
}

fn json(text: &str, needs_items: bool) -> Result<Listed, Error> {
    #[derive(Deserialize)]
    struct ListedSolution {
        tour: Vec<Number>,
        items: Option<Vec<Number>>,
    }
    if text.matches(',').count() > 2 * limits::ITEMS {
        return Err(Error::new(TOO_LONG));
    }
    let refusal = |line, cause: &str| {
        let cause = quote(cause.split(" at line ").next().unwrap_or(cause));
        Error::at(
            line,
            format!("this is no JSON result with a tour and items: {cause}"),
        )
    };
    let answer: ListedSolution = serde_json::from_str(text.trim_end_matches(is_padding))
        .map_err(|error| refusal(error.line(), &error.to_string()))?;
    let list = |key: &str, numbers: &[Number], name: &str| {
        let line = line_at(text, text.find(key).unwrap_or(0));
        let entry = |number: &Number| Ok((line, whole(&number.to_string(), line, name)?));
        Result::<List, Error>::from_iter(numbers.iter().map(entry))
    };
    let tour = list("\"tour\"", &answer.tour, "a city")?;
    match answer.items {
        Some(items) => Ok((tour, list("\"items\"", &items, "an item")?)),
        None if needs_items => Err(refusal(text.trim_end().lines().count(), "no items")),
        None => Ok(alone(tour)),
    }
}

pub(super) fn opens_tour(line: &str) -> bool {
    let letters = String::from_iter(line.chars().filter(char::is_ascii_alphabetic));
    letters.eq_ignore_ascii_case("TOURSECTION")
}

pub(super) fn push(list: &mut List, line: usize, word: &str, name: &str) -> Result<(), Error> {
    if list.len() > limits::ITEMS {
        return Err(Error::at(line, TOO_LONG));
    }
    list.push((line, whole(word, line, name)?));
    Ok(())
}

/// The tour whose `TOUR_SECTION` is the filled line at `start`.
fn tsplib(text: &str, start: usize) -> Result<List, Error> {
    let (mut tour, mut ended) = (List::new(), false);
    for (line, content) in filled_lines(text).skip(start) {
        let numbers = match opens_tour(content) && tour.is_empty() {
            true => content.trim_start_matches(|c: char| !c.is_ascii_digit()),
            false => content,
        };
        for word in words(numbers) {
            if word == "-1" || word.eq_ignore_ascii_case("EOF") {
                ended = true;
            } else if ended {
                let cause = format!("{} follows the end of the tour; keep one tour", quote(word));
                return Err(Error::at(line, cause));
            } else {
                push(&mut tour, line, word, "a city")?;
            }
        }
    }
    Ok(tour)
}

/// `[1,5,3,2,4]`, then `[2,7]`. A list may run over several lines.
fn bracketed(text: &str, needs_items: bool) -> Result<Listed, Error> {
    const FORM: &str = "a solution is two lists, such as [1,3,2] for the tour and then [2,7] or [] \
                        for the items; or a JSON result, a checkpoint, or a tour of TSPLIB or Concorde";
    let (mut lists, mut closed, mut open) = ([List::new(), List::new()], 0, false);
    let mut last_line = 0;
    for (line, content) in filled_lines(text) {
        let refuse = |fault: &str| Err(Error::new(format!("{fault}: {FORM}")).at_line(line));
        last_line = line;
        for piece in content.split_inclusive(['[', ']']) {
            let inside = piece.trim_end_matches(['[', ']']);
            if open {
                let name = ["a city", "an item"][closed];
                words(inside).try_for_each(|word| push(&mut lists[closed], line, word, name))?;
            } else if inside.contains(char::is_numeric) && !inside.contains(char::is_alphabetic) {
                // Titles and labels are harmless, but bare numbers were meant to be read.
                return refuse(&format!("{} is outside the brackets", quote(inside)));
            }
            match (&piece[inside.len()..], open) {
                ("", _) => {}
                ("[", false) if closed == 2 => return refuse("there is a third list"),
                ("[", false) => open = true,
                ("]", true) => (open, closed) = (false, closed + 1),
                _ => return refuse("the brackets don't match"),
            }
        }
    }
    let fault = match (closed, open) {
        (2, _) => return Ok(lists.into()),
        (_, true) => "the last list is not closed, as if the file were cut short",
        (1, _) if !needs_items => return Ok(alone(Listed::from(lists).0)),
        (1, _) => "the list of items is missing",
        _ => "there is no list",
    };
    Err(Error::new(format!("{fault}: {FORM}")).at_line(last_line))
}
