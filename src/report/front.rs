//! A front as files, as a page and for the terminal.

use std::fs;
use std::path::Path;

use maud::{Markup, html};

use super::page::{figure, page, table};
use super::plot::{self, Axis, Chart, extent};
use super::round::weight;
use super::text::{amount, count, number, printable, with_unit};
use crate::formats::atomic;
use crate::thief::labels::TimeKind;
use crate::{Error, Front, Instance, Point};

/// The files of a front, beside those of its solutions.
pub(crate) const FILES: [&str; 4] = ["front.csv", "front.x", "front.f", "front.html"];

fn solution_file(number: usize) -> String {
    format!("point-{number}.txt")
}

impl Front {
    /// Writes the files of `skerry front` into `folder`, in place of an earlier front's.
    /// A front without points writes nothing. It needs the feature `cli`.
    pub fn write(&self, instance: &Instance, folder: &Path) -> Result<(), Error> {
        if self.points.is_empty() {
            return Ok(());
        }
        let failed = |error| Error::io("cannot be created", &error).in_file(folder);
        fs::create_dir_all(folder).map_err(failed)?;
        let mut sheet = String::from("point,time,profit,weight,solution\n");
        let (mut solutions, mut objectives) = (String::new(), String::new());
        for (number, point) in (1..).zip(&self.points) {
            let (time, profit, file) = (point.time, point.profit, solution_file(number));
            point.solution.write(folder.join(&file))?;
            sheet += &format!("{number},{time},{profit},{},{file}\n", point.weight);
            objectives += &format!("{time} {profit}\n");
            let cities = Vec::from_iter(point.solution.tour.iter().map(|it| (it + 1).to_string()));
            let bits = (point.solution.picked.iter()).map(|&it| if it { "1" } else { "0" });
            let bits = Vec::from_iter(bits);
            solutions += &format!("{}\n{}\n\n", cities.join(" "), bits.join(" "));
        }
        let texts = [sheet, solutions, objectives, self.to_html(instance)];
        for (name, text) in FILES.iter().zip(texts) {
            atomic::write(&folder.join(name), text.as_bytes())?;
        }
        // The last solutions of an earlier, longer front would pass for this one's.
        let mut stale = self.points.len() + 1;
        while fs::remove_file(folder.join(solution_file(stale))).is_ok() {
            stale += 1;
        }
        Ok(())
    }

    /// The self-contained page `front.html`. It needs the feature `cli`.
    pub fn to_html(&self, instance: &Instance) -> String {
        let words = Words::of(instance);
        let rents = best_rents(&self.points);
        let rows = html! {
            @for ((number, point), rents) in (1..).zip(&self.points).zip(&rents) {
                tr {
                    td { (number) }
                    td { (words.time(point.time)) }
                    td { (words.money(point.profit)) }
                    td { (weight(instance, point.weight)) }
                    td { (amount((point.solution.tour.len() - words.uncounted) as f64)) }
                    td.words { (rents.map(|rents| words.rents(rents)).unwrap_or_default()) }
                }
            }
        };
        let (profit, rent) = (words.profit, format!("<Best at a rent {}", words.per));
        let body = html! {
            div.answer.infeasible[self.points.is_empty()] {
                p { (count(self.points.len(), "trip", "trips")) ", each the richest that was found for its time." }
                p { "The search spent " (spent(self)) "." }
            }
            @for warning in &self.warnings { p.warning { "Warning: " (printable(warning)) } }
            (curve(&self.points, &rents, &words))
            h2 { "The trips" }
            (table(&["Point", "Time", profit, words.weight, words.cities, &rent], &rows))
            p.note {
                "A trip is the best at a rent if no other earns more once its time is paid for. So the "
                "lower of its rents is what more time would earn. A trip without rents is the best "
                "only under a limit on the time. Trip 7, say, is in the file " (solution_file(7)) "."
            }
        };
        let name = Some(instance.name()).filter(|name| !name.is_empty());
        let kind = format!("{profit} against time");
        page(&kind, &printable(name.unwrap_or("Unnamed instance")), &body)
    }
}

/// The terminal's lines on a front.
pub(crate) fn summary(instance: &Instance, front: &Front) -> String {
    let words = Words::of(instance);
    let in_words = |it: &Point| format!("{} in {}", words.money(it.profit), words.time(it.time));
    let found = match front.points.first().zip(front.points.last()) {
        None => "no feasible trip was found, so no file was written".into(),
        Some((fastest, richest)) => format!(
            "{}\nfastest    {}\nrichest    {}",
            count(front.points.len(), "point", "points"),
            in_words(fastest),
            in_words(richest)
        ),
    };
    format!("front      {found}\nsearch     {}\n", spent(front))
}

fn spent(front: &Front) -> String {
    format!(
        "{} in {:.2} s{}, with {} and seed {}",
        count(front.evaluations as usize, "evaluation", "evaluations"),
        front.seconds,
        if front.interrupted {
            " (interrupted)"
        } else {
            ""
        },
        count(front.islands, "island", "islands"),
        front.seed
    )
}

/// For each point on the convex hull, the least and the greatest rent at which it is the best.
fn best_rents(points: &[Point]) -> Vec<Option<[f64; 2]>> {
    let rent = |faster: usize, slower: usize| points[faster].rent_to(&points[slower]);
    let mut hull = Vec::new();
    for next in 0..points.len() {
        while matches!(hull[..], [.., before, last] if rent(before, last) < rent(last, next)) {
            hull.pop();
        }
        hull.push(next);
    }
    let (mut rents, mut greatest) = (vec![None; points.len()], f64::INFINITY);
    for (place, &point) in hull.iter().enumerate() {
        let least = hull.get(place + 1).map_or(0.0, |&next| rent(point, next));
        rents[point] = Some([least, greatest]);
        greatest = least;
    }
    rents
}

fn curve(points: &[Point], rents: &[Option<[f64; 2]>], words: &Words) -> Markup {
    let time = |point: &Point| point.time / words.period;
    let unit = &words.instance.labels().profit_unit;
    let profit = match unit.as_str() {
        "" => words.profit.into(),
        unit => format!("{} ({})", words.profit, printable(unit)),
    };
    let chart = Chart::new(
        Axis::linear(words.time_axis, extent(points.iter().map(time))),
        Axis::linear(&profit, extent(points.iter().map(|it| it.profit))),
    );
    let at = |point: &Point| chart.at(time(point), point.profit);
    let dots = |on_hull: bool| {
        let shown = (points.iter().zip(rents)).filter(|(_, rents)| rents.is_some() == on_hull);
        shown.fold(plot::Path::default(), |path, (point, _)| {
            path.dot(at(point))
        })
    };
    let marks = html! {
        (plot::Path::default().stairs(points.iter().map(at)).draw("line rest"))
        (dots(false).draw_wide("dots rest", 4.0))
        (dots(true).draw_wide("dots s0", 5.0))
    };
    let title = format!("The most {} within each time", words.profit.to_lowercase());
    let note = "A blue trip is the best at some rent, and a grey one at none.";
    figure(&title, &chart.draw(&title, &marks), note)
}

/// An instance's own words and units.
struct Words<'a> {
    instance: &'a Instance,
    profit: &'static str,
    weight: &'static str,
    cities: &'static str,
    /// A round's start is no stop.
    uncounted: usize,
    time_axis: &'static str,
    /// The time for which a rent is stated, in the instance's unit and in words.
    period: f64,
    per: &'static str,
}

impl<'a> Words<'a> {
    fn of(instance: &'a Instance) -> Self {
        let (profit, weight, cities, uncounted) = match instance.is_round() {
            true => ("Value", "Load", "Stops", 1),
            false => ("Profit", "Weight", "Cities", 0),
        };
        let (time_axis, period, per) = match instance.labels().times {
            TimeKind::OfDay => ("Hours", 60.0, "for an hour"),
            TimeKind::Number => ("Time", 1.0, "for a unit of time"),
        };
        Self {
            instance,
            profit,
            weight,
            cities,
            uncounted,
            time_axis,
            period,
            per,
        }
    }

    fn time(&self, time: f64) -> String {
        match self.instance.labels().times {
            TimeKind::Number => number(time, 2),
            times => times.duration(time),
        }
    }

    fn money(&self, value: f64) -> String {
        with_unit(amount(value), &self.instance.labels().profit_unit)
    }

    /// "12.5 to 30.0 €", with three digits or more.
    fn rents(&self, rents: [f64; 2]) -> String {
        let [least, greatest] = rents.map(|rent| match rent * self.period {
            0.0 => "0".into(),
            rent => number(rent, (2.0 - rent.log10().floor()) as usize),
        });
        let unit = &self.instance.labels().profit_unit;
        match rents[1].is_finite() {
            true => with_unit(format!("{least} to {greatest}"), unit),
            false => with_unit(least, unit) + " or more",
        }
    }
}
