//! Solution files that hold nothing but numbers: one city a line, and those of Concorde, of its
//! `linkern`, and of the GECCO 2019 competition. Cities count from either 0 or 1.

use super::lists::{List, Listed, alone, opens_tour, push};
use super::numbers::{as_whole, decimal, whole};
use super::text::{filled_lines, quote, words};
use crate::Error;

/// `None` if the text is not of these forms. `items` is the instance's number of them, if known.
pub(super) fn parse(
    text: &str,
    cities: usize,
    items: Option<usize>,
) -> Option<Result<Vec<Listed>, Error>> {
    let is_title = |(_, content): &(usize, &str)| {
        content.contains(char::is_alphabetic) && words(content).any(|word| decimal(word).is_none())
    };
    let lines = || filled_lines(text).skip_while(is_title);
    let (line, first) = lines().next()?;
    let has_markup = |content: &str| content.contains(['[', ']', '{']) || opens_tour(content);
    if filled_lines(text).any(|(_, content)| has_markup(content)) {
        return None;
    }
    let head = Vec::from_iter(words(first).take(3));
    // Concorde's first line is the number of cities, and all of the cities follow it.
    let has_count = as_whole(head[0]) == Some(cities) && lines().count() != cities;
    let is_column = lines().all(|(_, content)| words(content).count() == 1);
    if is_column && !has_count && items.is_none_or(|items| items == 0) {
        return Some(numbers(lines(), "a city").map(|tour| vec![alone(tour)]));
    }
    let tour = match head[..] {
        [_] if lines().nth(1).is_some() && head != ["1"] => numbers(lines().skip(1), "a city"),
        [cities, edges] if cities == edges => linkern(lines().skip(1)),
        _ => return Some(competition(lines(), items)),
    };
    Some(tour.and_then(|tour| {
        let (announced, found) = (whole(head[0], line, "the number of cities")?, tour.len());
        if announced != found {
            let form = "a Concorde tour starts with its number of cities";
            let cause = format!("{form}, here {announced}, but {found} follow");
            return Err(Error::at(line, cause));
        }
        Ok(vec![alone(tour)])
    }))
}

fn numbers<'a>(lines: impl Iterator<Item = (usize, &'a str)>, name: &str) -> Result<List, Error> {
    let mut list = List::new();
    for (line, content) in lines {
        words(content).try_for_each(|word| push(&mut list, line, word, name))?;
    }
    Ok(list)
}

/// A row `from to length` for each edge, in the order of the tour.
fn linkern<'a>(lines: impl Iterator<Item = (usize, &'a str)>) -> Result<List, Error> {
    let (mut starts, mut ends) = (List::new(), List::new());
    for (line, content) in lines {
        let [from, to, _length] = Vec::from_iter(words(content).take(4))[..] else {
            let form = "a linkern edge is two cities and a length";
            return Err(Error::at(line, format!("{form}, not {}", quote(content))));
        };
        push(&mut starts, line, from, "a city")?;
        push(&mut ends, line, to, "a city")?;
    }
    let mut joints = ends.iter().zip(starts.iter().cycle().skip(1));
    match joints.find(|(end, start)| end.1 != start.1) {
        Some((&(line, end), &(_, start))) => {
            let cause = format!("this edge ends at {end}, but the next one starts at {start}");
            Err(Error::new(cause).at_line(line))
        }
        None => Ok(starts),
    }
}

/// For each solution, a line with the tour and a line with a 0 or 1 for every item.
fn competition<'a>(
    mut lines: impl Iterator<Item = (usize, &'a str)>,
    items: Option<usize>,
) -> Result<Vec<Listed>, Error> {
    const FORM: &str = "without brackets, a line with the tour is followed by a line with a 0 or 1 \
                        for each item";
    let mut solutions = Vec::new();
    while let Some(tour) = lines.next() {
        let packing = (items != Some(0)).then(|| lines.next()).flatten();
        let (line, _) = packing.unwrap_or(tour);
        let refuse = |fault: String| Err(Error::at(line, format!("{fault}: {FORM}")));
        let (tour, _) = alone(numbers([tour].into_iter(), "a city")?);
        let bits = numbers(packing.into_iter(), "an item's 0 or 1")?;
        if let Some((_, other)) = bits.iter().find(|&&(_, bit)| bit > 1) {
            return refuse(format!("{other} is neither 0 nor 1"));
        } else if let Some(items) = items.filter(|&items| items != bits.len()) {
            let found = bits.len();
            return refuse(format!("the packing covers {found} of {items} items"));
        }
        let picked = (1..).zip(bits).filter(|(_, (_, bit))| *bit == 1);
        solutions.push((tour, picked.map(|(item, (line, _))| (line, item)).collect()));
    }
    Ok(solutions)
}
