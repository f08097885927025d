//! `skerry import`

use std::path::PathBuf;

use super::{Exit, output};
use crate::formats::text::{shell_quoted, shell_word};
use crate::formats::{self, identity};
use crate::report::round::{has_load, weight};
use crate::report::text::{amount, count, list, with_unit};
use crate::sheets::sheet::file_and_worksheet;
use crate::thief::labels::TimeKind;
use crate::thief::{End, Instance};
use crate::{Error, SheetSource, Sheets};

const EXAMPLES: &str = "\
Columns, in any order and under their usual names:
  STOPS      name; lat and lon, or x and y; optionally opens, closes, opens2, closes2, service,
             optional (or required), prize and done; other columns are copied into the timetable
  ITEMS      item, stop, profit, weight
  DISTANCES  a row and a column for each stop; or from, to, distance
  TIMES      a row and a column for each stop; or from, to, duration

Each is a CSV file, an .xlsx or .ods workbook, or one sheet of it, as in round.xlsx#Monday. The
workbook of the stops may hold the other sheets too.

The first stop is home: it opens at the departure, and closes at the return deadline. An empty cell
is no limit. With lat and lon, distances are in km, opens and closes are times of day, and service
is in minutes. With x and y, all units are your own. A heading may name a unit: distance (mi).

Examples:
  skerry import round.xlsx --durations times.csv --output trip.ttp
  skerry import stops.csv --items items.csv --capacity 400 --speed 30,22 --rent 45 --output trip.ttp
  skerry import stops.csv --column Open_To=closes --home Yard --margin 10% --output trip.ttp
  skerry import stops.csv --leave-by 10:00 --end anywhere --output trip.ttp
  skerry import round.xlsx --from Mill --leave-at 12:10 --load 240 --done Dairy,Orchard -o rest.ttp
  skerry solve trip.ttp --timetable timetable.csv --report round.html";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
pub(super) struct Arguments {
    /// The stops, home first
    #[arg(value_name = "STOPS")]
    stops: PathBuf,
    /// What can be picked up, and where
    #[arg(long, value_name = "ITEMS")]
    items: Option<PathBuf>,
    /// Distances in place of straight lines, such as those by road
    #[arg(long, value_name = "DISTANCES")]
    matrix: Option<PathBuf>,
    /// Travel times of the empty vehicle, such as a router's; they decide in place of distances
    #[arg(long, value_name = "TIMES")]
    durations: Option<PathBuf>,
    /// The unit of distances whose heading names none: km, m, mi or ft
    #[arg(long, value_name = "UNIT")]
    distance_unit: Option<String>,
    /// The unit of travel times whose heading names none: s, min or h
    #[arg(long, value_name = "UNIT")]
    duration_unit: Option<String>,
    /// The most weight that can be carried [default: that of all items]
    #[arg(long, value_name = "W", value_parser = number)]
    capacity: Option<f64>,
    /// Speed when empty and when full, in km/h; with travel times, only their ratio counts [default: 30; with x and y, 1]
    #[arg(long, value_name = "EMPTY[,FULL]", value_parser = speeds)]
    speed: Option<[f64; 2]>,
    /// What an hour costs, in the unit of the profits; with x and y, a unit of time [default: 1]
    #[arg(long, value_name = "R", value_parser = number)]
    rent: Option<f64>,
    /// Where to write the instance
    #[arg(long, short, value_name = "FILE")]
    output: PathBuf,

    /// What a column is, as in Open_To=closes; =note copies it as text, and =ignore leaves it out
    #[arg(long, value_name = "HEADING=MEANING", value_parser = column, help_heading = "What the sheets mean")]
    column: Vec<(String, String)>,
    /// The stop that is home [default: the first]
    #[arg(long, value_name = "NAME", help_heading = "What the sheets mean")]
    home: Option<String>,
    /// What to do with a workbook's hidden or filtered rows
    #[arg(long, value_name = "CHOICE", value_parser = ["include", "skip"], help_heading = "What the sheets mean")]
    hidden_rows: Option<String>,

    /// Plan every leg this much longer, as in 10%
    #[arg(long, value_name = "PERCENT", value_parser = percentage, help_heading = "Time to spare")]
    margin: Option<f64>,
    /// Service has to end, and not merely start, before a window closes
    #[arg(long, help_heading = "Time to spare")]
    finish_by_close: bool,

    /// The stop at which the trip ends, or `anywhere`; home's `closes` is still the deadline [default: home]
    #[arg(long, value_name = "NAME", help_heading = "Start and end")]
    end: Option<String>,
    /// The departure, or with --leave-by the earliest one [default: home's `opens`]
    #[arg(long, value_name = "TIME", help_heading = "Start and end")]
    leave_at: Option<String>,
    /// The latest departure; waiting at home until then costs nothing
    #[arg(long, value_name = "TIME", help_heading = "Start and end")]
    leave_by: Option<String>,

    /// The stop that the vehicle is ready to leave [default: home]
    #[arg(long, value_name = "NAME", help_heading = "Planning again")]
    from: Option<String>,
    /// The weight that is on board at the start
    #[arg(long, value_name = "W", value_parser = number, help_heading = "Planning again")]
    load: Option<f64>,
    /// Stops to leave out with their items, as a column `done` also marks them
    #[arg(long, value_name = "NAME,...", help_heading = "Planning again")]
    done: Vec<String>,
}

fn number(text: &str) -> Result<f64, &'static str> {
    let number = text
        .trim()
        .parse()
        .ok()
        .filter(|number: &f64| number.is_finite());
    number.ok_or("expected a number, such as 12.5")
}

fn column(text: &str) -> Result<(String, String), &'static str> {
    let (heading, meaning) = text
        .rsplit_once('=')
        .ok_or("expected a heading and what it means, such as Open_To=closes")?;
    Ok((heading.into(), meaning.into()))
}

/// Without its sign, 0.5 could be half a percent or half as much again.
fn percentage(text: &str) -> Result<f64, &'static str> {
    let digits = text
        .trim()
        .strip_suffix('%')
        .ok_or("expected a percentage with its sign, such as 10%")?;
    Ok(number(&digits.replace(',', "."))? / 100.0)
}

fn speeds(text: &str) -> Result<[f64; 2], &'static str> {
    let (empty, full) = text.split_once(',').unwrap_or((text, text));
    Ok([number(empty)?, number(full)?])
}

/// A setting that an error speaks of as its flag, ready to be pasted into a shell.
pub(super) fn as_flag(setting: &str, value: Option<&str>) -> String {
    let flag = setting.replace("columns", "column").replace('_', "-");
    let value = value.map(|value| format!(" {}", shell_quoted(value)));
    format!("--{flag}{}", value.unwrap_or_default())
}

pub(super) fn run(arguments: &Arguments) -> Result<Exit, Error> {
    let inputs = [
        ("the stops", Some(&arguments.stops)),
        ("--items", arguments.items.as_ref()),
        ("--matrix", arguments.matrix.as_ref()),
        ("--durations", arguments.durations.as_ref()),
    ]
    .map(|(role, path)| (role, path.map(|path| file_and_worksheet(path).0)));
    identity::check(&inputs, &[("--output", Some(&arguments.output))])?;
    let imported = arguments.sheets().import()?;
    for note in imported.notes {
        output::note(format_args!("note: {note}"));
    }
    let warnings =
        formats::instance::write_checked(imported.instance.to_text(), &arguments.output)?;
    warnings.iter().for_each(output::warn);
    let summary = worksheets(&imported.sources) + &arguments.summary(&imported.instance);
    if !identity::is_stream(&arguments.output) {
        let file = shell_word(&arguments.output);
        let next = format!(
            "next       skerry solve {file} --timetable timetable.csv --report round.html\n"
        );
        output::print(&output::escaped(&(summary + &next)))?;
    } else {
        output::note(summary.trim_end());
    }
    Ok(Exit::Done)
}

/// A line on what was read from where, if any of it came from a workbook.
fn worksheets(sources: &[(&str, PathBuf)]) -> String {
    let is_worksheet = |(_, origin): &(_, PathBuf)| file_and_worksheet(origin).1.is_some();
    let words = |(what, origin): &(&str, PathBuf)| format!("{what} from {}", origin.display());
    let all = Vec::from_iter(sources.iter().map(words)).join(", ");
    match sources.iter().any(is_worksheet) {
        true => format!("sheets     {all}\n"),
        false => String::new(),
    }
}

/// The lines on the stops, and on where and when the trip starts and ends.
fn stops(instance: &Instance) -> String {
    let labels = instance.labels();
    let moment = |time| labels.times.moment(time);
    let [earliest, latest] = [instance.departure(), instance.latest_departure()].map(moment);
    let departure = match instance.has_departure_span() {
        true => format!("between {earliest} and {latest}"),
        false => format!("at {earliest}"),
    };
    let deadline = match instance.deadline().is_finite() {
        true => format!(" by {}", moment(instance.deadline())),
        false => String::new(),
    };
    let end = match instance.end() {
        End::Home if deadline.is_empty() => String::new(),
        End::Home => ", back".into(),
        End::City(end) => format!(", ending at {}", instance.city_name(end)),
        End::Anywhere => ", ending anywhere".into(),
    };
    let mut text = format!(
        "stops      {}, from {} {departure}{end}{deadline}\n",
        amount(instance.cities() as f64),
        instance.city_name(0),
    );
    let cities = || 0..instance.cities() as u32;
    if instance.has_optional_stops() {
        let optional = cities().filter(|&city| instance.is_optional(city)).count();
        let (stops, sum) = (
            count(optional, "stop", "stops"),
            cities().map(|it| instance.prize(it)).sum(),
        );
        let prizes = with_unit(amount(sum), &labels.profit_unit);
        text += &match sum {
            0.0 => format!("optional   {stops}, visited for items alone\n"),
            _ => format!("optional   {stops}, with prizes of {prizes} in all\n"),
        };
    }
    if instance.has_several_windows() {
        let several = cities().filter(|&city| instance.windows_of(city).len() > 1);
        let stops = count(several.count(), "stop", "stops");
        text += &format!("windows    several at {stops}\n");
    }
    if !labels.notes.is_empty() {
        let headings = list(labels.notes.iter().map(|column| &column.heading), 10);
        text += &format!("copied     {headings}, into the timetable\n");
    }
    text
}

impl Arguments {
    fn sheets(&self) -> Sheets {
        let file = |path: &Option<PathBuf>| path.clone().map(SheetSource::File);
        Sheets {
            stops: SheetSource::File(self.stops.clone()),
            items: file(&self.items),
            matrix: file(&self.matrix),
            durations: file(&self.durations),
            columns: self.column.clone(),
            home: self.home.clone(),
            hidden_rows: self.hidden_rows.clone(),
            distance_unit: self.distance_unit.clone(),
            duration_unit: self.duration_unit.clone(),
            capacity: self.capacity,
            speed: self.speed,
            rent: self.rent,
            margin: self.margin,
            finish_by_close: self.finish_by_close,
            end: self.end.clone(),
            leave_at: self.leave_at.clone(),
            leave_by: self.leave_by.clone(),
            from: self.from.clone(),
            load: self.load,
            done: self.done.clone(),
        }
    }

    /// What was understood and what was assumed, so that the user can spot a misreading.
    fn summary(&self, instance: &Instance) -> String {
        let (labels, times) = (instance.labels(), instance.labels().times);
        let assumed = |given: bool, flag: &str| match given {
            true => String::new(),
            false => format!(" (assumed; set it with {flag})"),
        };
        let (scale, speed_unit, period) = match (times, labels.distance_unit.as_str()) {
            (TimeKind::Number, _) => (1.0, String::new(), "a unit of time"),
            (TimeKind::OfDay, "") => (60.0, "an hour".into(), "an hour"),
            (TimeKind::OfDay, unit) => (60.0, format!("{unit}/h"), "an hour"),
        };
        let rate =
            |value: f64, unit: &str| with_unit(amount((value * scale * 1e9).round() / 1e9), unit);
        let percent = |share: f64| amount((share * 1e9).round() / 1e7);
        let mut text = stops(instance);
        let margin = self.margin.unwrap_or(0.0);
        if margin > 0.0 {
            text += &format!(
                "margin     every leg is planned {}% longer\n",
                percent(margin)
            );
        }
        if self.finish_by_close {
            text += "windows    each closes earlier by its stop's service time\n";
        }
        let [empty, full] =
            [instance.max_speed(), instance.min_speed()].map(|it| it * (1.0 + margin));
        let has_durations = labels.are_durations;
        let mut speed = match has_durations {
            true => "as in the travel times".into(),
            false => rate(empty, &speed_unit),
        };
        let has_weight = has_load(instance);
        if has_weight {
            let on_board = match instance.initial_load() {
                0.0 => String::new(),
                load => format!("{} on board, ", weight(instance, load)),
            };
            text += &format!(
                "load       {on_board}{}, capacity {}{}\n",
                count(instance.items().len(), "item", "items"),
                weight(instance, instance.capacity()),
                assumed(self.capacity.is_some(), "--capacity")
            );
            speed += &match has_durations {
                true => format!(" when empty, {}% of that when full", percent(full)),
                false => format!(" empty, {} full", rate(full, &speed_unit)),
            };
        }
        let speed_counts = has_weight || !has_durations;
        text + &format!(
            "speed      {speed}{}\nrent       {} {period}{}\n",
            assumed(self.speed.is_some() || !speed_counts, "--speed"),
            rate(instance.rent(), &labels.profit_unit),
            assumed(self.rent.is_some(), "--rent")
        )
    }
}
