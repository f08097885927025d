//! A frame with its axes, and the way from values to positions in it.

use maud::{Markup, html};

use super::axis::Axis;
use super::label::{Anchor, fitted, label, width};
use super::path::Path;

/// Every plot is this wide in its own units: legible on a phone and in one column of a paper.
pub(in crate::report) const WIDTH: f64 = 400.0;
/// A chart of more rows than this would not fit a printed page.
pub(in crate::report) const MAX_ROWS: usize = 60;
const TOP: f64 = 8.0;
const BELOW: f64 = 38.0;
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
        }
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
        canvas(description, self.height(), &self.frame_around(marks))
    }

    pub(super) fn height(&self) -> f64 {
        self.bottom + BELOW
    }

    pub(super) fn frame_around(&self, marks: &Markup) -> Markup {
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
