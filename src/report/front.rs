//! A front as files, as a page and for the terminal.

use std::fs;
use std::path::Path;

use maud::{Markup, html};

use super::page::{figure, page, warnings};
use super::plot::{self, Axis, Chart, extent};
use super::round::{duration, weight};
use super::table::{Table, cell};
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
        atomic::make_folder(folder)?;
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
        let row = |((number, point), rents): ((usize, &Point), &Option<_>)| {
            let cities = point.solution.tour.len() - words.uncounted;
            vec![
                ("Point", number.to_string()),
                ("Time", duration(instance, point.time)),
                (words.profit, words.money(point.profit)),
                (words.weight, weight(instance, point.weight)),
                (words.cities, amount(cities as f64)),
                (words.rent, cell(*rents, |rents| words.rents(rents))),
            ]
        };
        let rows = (1..).zip(&self.points).zip(&rents).map(row);
        let body = html! {
            div.answer.infeasible[self.points.is_empty()] {
                p { (count(self.points.len(), "trip", "trips")) ", each the richest that was found for its time." }
                p { "The search spent " (spent(self)) "." }
            }
            (warnings(&self.warnings))
            (curve(&self.points, &rents, &words))
            h2 { "The trips" }
            (Table::new("", rows, "").html())
            p.note {
                "A trip is the best at a rent if no other earns more once its time is paid for. So the "
                "lower of its rents is what more time would earn. A trip without rents is the best "
                "only under a limit on the time. Trip 7, say, is in the file " (solution_file(7)) "."
            }
        };
        let kind = format!("{} against time", words.profit);
        page(&kind, instance.name(), &body)
    }
}

/// The terminal's lines on a front.
pub(crate) fn summary(instance: &Instance, front: &Front) -> String {
    let words = Words::of(instance);
    let in_words = |it: &Point| {
        let (profit, time) = (words.money(it.profit), duration(instance, it.time));
        format!("{profit} in {time}")
    };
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
        plot::Path::dots(shown.map(|(point, _)| at(point)))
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
    /// The time for which a rent is stated, and the heading that says so.
    period: f64,
    rent: &'static str,
}

impl<'a> Words<'a> {
    fn of(instance: &'a Instance) -> Self {
        let (profit, weight, cities, uncounted) = match instance.is_round() {
            true => ("Value", "Load", "Stops", 1),
            false => ("Profit", "Weight", "Cities", 0),
        };
        let (time_axis, period, rent) = match instance.labels().times {
            TimeKind::OfDay => ("Hours", 60.0, "<Best at a rent for an hour"),
            TimeKind::Number => ("Time", 1.0, "<Best at a rent for a unit of time"),
        };
        Self {
            instance,
            profit,
            weight,
            cities,
            uncounted,
            time_axis,
            period,
            rent,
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
