//! A frame with its axes, and the way from values to positions in it.

use maud::{Markup, PreEscaped, html};

use super::axis::Axis;
use super::label::{Anchor, fitted, label, width};
use super::path::Path;
use super::series::{COLOURS, series_class};

/// Every plot is this wide in its own units: legible on a phone and in one column of a paper.
pub(in crate::report) const WIDTH: f64 = 400.0;
/// A chart of more rows than this would not fit a printed page.
pub(in crate::report) const MAX_ROWS: usize = 60;
const TOP: f64 = 8.0;
const BELOW: f64 = 38.0;
const LEGEND_LINE: f64 = 15.0;
/// The length of the sample of a series' line, with the space after it.
const SAMPLE: f64 = 31.0;
const MARGIN: f64 = 8.0;
/// The page's light theme without CSS variables, which most SVG converters do not know.
const STYLE: &str = include_str!("standalone.css");
/// The most room that a row's name gets.
pub(in crate::report) const WIDEST_NAME: f64 = 185.0;

/// An SVG picture, which a screen reader announces as `description`.
pub(in crate::report) fn canvas(description: &str, height: f64, marks: &Markup) -> Markup {
    html! {
        svg.plot viewBox=(format!("0 0 {WIDTH} {height:.0}")) role="img" aria-label=(description) {
            (marks)
        }
    }
}

enum Side {
    Values(Axis),
    /// A name on the left and a remark on the right of each row.
    Rows(Vec<(String, String)>),
}

pub(in crate::report) struct Chart {
    across: Axis,
    side: Side,
    left: f64,
    right: f64,
    bottom: f64,
    /// The place and the name of each series, which are set below the chart.
    legend: Vec<(usize, String)>,
}

impl Chart {
    pub(in crate::report) fn new(across: Axis, up: Axis) -> Self {
        let widest = widest(up.ticks.iter().map(|(_, text)| text));
        Self {
            across,
            side: Side::Values(up),
            left: 24.0 + widest.max(28.0),
            right: WIDTH - 8.0,
            bottom: 212.0,
            legend: Vec::new(),
        }
    }

    /// A chart with one row for each name and remark, from the top.
    pub(in crate::report) fn of_rows(across: Axis, rows: Vec<(String, String)>) -> Self {
        let names = widest(rows.iter().map(|(name, _)| name)).min(WIDEST_NAME);
        let remarks = widest(rows.iter().map(|(_, remark)| remark));
        Self {
            across,
            left: names + 8.0,
            right: WIDTH - 8.0 - remarks,
            bottom: TOP + row_height(rows.len()) * (rows.len() as f64 + 0.4),
            side: Side::Rows(rows),
            legend: Vec::new(),
        }
    }

    /// `series` are in the order of their places. Several grey ones become so many more `things`.
    pub(in crate::report) fn with_legend(
        mut self,
        series: impl Iterator<Item = (usize, String)>,
        things: &str,
    ) -> Self {
        self.legend = series.collect();
        let coloured = self.legend.partition_point(|&(place, _)| place < COLOURS);
        if self.legend.len() > coloured + 1 {
            let grey = self.legend.split_off(coloured).len();
            self.legend.push((COLOURS, format!("{grey} more {things}")));
        }
        self
    }

    /// The position of a point. In a chart of rows, `up` is the row's number, from 0.
    pub(in crate::report) fn at(&self, across: f64, up: f64) -> [f64; 2] {
        let y = match &self.side {
            Side::Values(axis) => self.bottom - axis.share(up) * (self.bottom - TOP),
            Side::Rows(rows) => TOP + row_height(rows.len()) * (up + 0.7),
        };
        [
            self.left + self.across.share(across) * (self.right - self.left),
            y,
        ]
    }

    /// A line from side to side at the height of `up`.
    pub(in crate::report) fn level(&self, up: f64) -> Path {
        let [_, y] = self.at(0.0, up);
        Path::default().line([[self.left, y], [self.right, y]])
    }

    /// The finished picture. `marks` are cut off at the frame.
    pub(in crate::report) fn draw(&self, description: &str, marks: &Markup) -> Markup {
        let (height, legend) = self.draw_legend();
        canvas(
            description,
            height,
            &html! { (self.frame_around(marks)) (legend) },
        )
    }

    /// The picture as an SVG file of its own, for a paper.
    pub(in crate::report) fn to_file(&self, title: &str, marks: &Markup) -> String {
        let (height, legend) = self.draw_legend();
        let svg = html! {
            svg xmlns="http://www.w3.org/2000/svg" width=(WIDTH) height=(height)
                viewBox=(format!("0 0 {WIDTH} {height}")) {
                title { (title) }
                style { (PreEscaped(STYLE)) }
                rect width=(WIDTH) height=(height) fill="#fff" {}
                (self.frame_around(marks))
                (legend)
            }
        };
        // XML forbids these two.
        svg.0.replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}") + "\n"
    }

    /// The height of the whole picture, and its legend.
    fn draw_legend(&self) -> (f64, Markup) {
        let (mut x, mut y) = (WIDTH, self.bottom + BELOW - LEGEND_LINE / 2.0);
        let mut entries = Vec::new();
        for (place, name) in &self.legend {
            let name = fitted(name, WIDTH - SAMPLE - 2.0 * MARGIN);
            let length = SAMPLE + width(&name) + MARGIN;
            if x + length > WIDTH {
                (x, y) = (MARGIN, y + LEGEND_LINE);
            }
            let sample = Path::default().line([[x, y], [x + SAMPLE - 5.0, y]]);
            entries.push(sample.draw(&format!("line {}", series_class(*place))));
            entries.push(label([x + SAMPLE, y], Anchor::Start, "", &name));
            x += length;
        }
        let height = (y + LEGEND_LINE / 2.0).ceil();
        (height, html! { @for entry in entries { (entry) } })
    }

    fn frame_around(&self, marks: &Markup) -> Markup {
        let frame = [self.left, TOP, self.right - self.left, self.bottom - TOP];
        let [x, y, width, height] = frame.map(|value| format!("{value:.1}"));
        let corner = [
            [self.left, TOP],
            [self.left, self.bottom],
            [self.right, self.bottom],
        ];
        html! {
            (self.draw_across())
            @match &self.side {
                Side::Values(axis) => (self.draw_values(axis)),
                Side::Rows(rows) => (self.draw_rows(rows)),
            }
            (Path::default().line(corner).draw("frame"))
            svg x=(x) y=(y) width=(width) height=(height)
                viewBox=(format!("{x} {y} {width} {height}")) { (marks) }
        }
    }

    fn draw_across(&self) -> Markup {
        let ticks = &self.across.ticks;
        let x = |tick: f64| self.at(tick, 0.0)[0];
        let gaps = ticks.windows(2).map(|two| x(two[1].0) - x(two[0].0));
        let needed = widest(ticks.iter().map(|(_, text)| text)) + 12.0;
        let stride = (needed / gaps.fold(WIDTH, f64::min)).ceil() as usize;
        let inside = |(tick, text): &&(f64, String)| {
            let half = width(text) / 2.0;
            (half..=WIDTH - half).contains(&x(*tick))
        };
        let grid = ticks.iter().fold(Path::default(), |grid, &(tick, _)| {
            grid.line([[x(tick), TOP], [x(tick), self.bottom]])
        });
        let title = &self.across.title;
        let middle = ((self.left + self.right) / 2.0).min(WIDTH - width(title) / 2.0);
        html! {
            (grid.draw("grid"))
            @for (tick, text) in ticks.iter().filter(inside).step_by(stride.max(1)) {
                (label([x(*tick), self.bottom + 11.0], Anchor::Middle, "tick", text))
            }
            (label([middle, self.bottom + 28.0], Anchor::Middle, "", title))
        }
    }

    fn draw_values(&self, axis: &Axis) -> Markup {
        html! {
            @for (tick, text) in &axis.ticks {
                (self.level(*tick).draw("grid"))
                (label([self.left - 5.0, self.at(0.0, *tick)[1]], Anchor::End, "tick", text))
            }
            g transform="rotate(-90)" {
                (label([-(TOP + self.bottom) / 2.0, 8.0], Anchor::Middle, "", &axis.title))
            }
        }
    }

    fn draw_rows(&self, rows: &[(String, String)]) -> Markup {
        html! {
            @for (row, (name, remark)) in rows.iter().enumerate() {
                @let [_, y] = self.at(0.0, row as f64);
                (label([self.left - 6.0, y], Anchor::End, "", &fitted(name, WIDEST_NAME)))
                @if !remark.is_empty() { (label([WIDTH - 2.0, y], Anchor::End, "tick", remark)) }
            }
        }
    }
}

fn row_height(rows: usize) -> f64 {
    (130.0 / rows as f64).clamp(16.0, 30.0)
}

fn widest<'a>(texts: impl Iterator<Item = &'a String>) -> f64 {
    texts.map(|text| width(text)).fold(0.0, f64::max)
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_colours_are_those_of_the_page() {
        let page = include_str!("../style.css");
        let colours = Vec::from_iter(super::STYLE.split('#').skip(1).map(|rest| &rest[..6]));
        assert!(colours.len() > 6 && colours.iter().all(|colour| page.contains(colour)));
    }
}
