//! The outline of any number of marks, as one short SVG path.

use std::fmt::Write;

use maud::{Markup, html};

/// Steps are relative and in whole tenths of a unit, which keeps 30,000 of them small and exact.
#[derive(Default)]
pub(in crate::report) struct Path {
    steps: String,
    pen: [i64; 2],
}

impl Path {
    pub(in crate::report) fn line(mut self, points: impl IntoIterator<Item = [f64; 2]>) -> Self {
        for (index, point) in points.into_iter().enumerate() {
            let to = point.map(|value| (value * 10.0).round() as i64);
            let [dx, dy] = [0, 1].map(|axis| (to[axis] - self.pen[axis]) as f64 / 10.0);
            // Writing to a string cannot fail.
            let _ = match (index, dx == 0.0, dy == 0.0) {
                (0, ..) => write!(self.steps, "m{dx} {dy}"),
                (_, true, true) => Ok(()),
                (_, true, false) => write!(self.steps, "v{dy}"),
                (_, false, true) => write!(self.steps, "h{dx}"),
                (_, false, false) => write!(self.steps, "l{dx} {dy}"),
            };
            self.pen = to;
        }
        self
    }

    /// A line that keeps each height until the next point.
    pub(in crate::report) fn stairs(self, points: impl IntoIterator<Item = [f64; 2]>) -> Self {
        self.line(corners(points))
    }

    /// The area between two flights of stairs.
    pub(in crate::report) fn band(self, upper: Vec<[f64; 2]>, lower: Vec<[f64; 2]>) -> Self {
        self.line(
            corners(upper)
                .into_iter()
                .chain(corners(lower).into_iter().rev()),
        )
    }

    pub(in crate::report) fn rectangle(self, from: [f64; 2], to: [f64; 2]) -> Self {
        self.line([from, [to[0], from[1]], to, [from[0], to[1]], from])
    }

    pub(in crate::report) fn diamond(self, [x, y]: [f64; 2], r: f64) -> Self {
        self.line([[x - r, y], [x, y - r], [x + r, y], [x, y + r], [x - r, y]])
    }

    pub(in crate::report) fn cross(self, [x, y]: [f64; 2], r: f64) -> Self {
        self.line([[x - r, y - r], [x + r, y + r]])
            .line([[x - r, y + r], [x + r, y - r]])
    }

    /// A step of no length, which the class `dots` draws as a disc as wide as the stroke.
    pub(in crate::report) fn dot(self, at: [f64; 2]) -> Self {
        let mut path = self.line([at]);
        path.steps.push_str("h0");
        path
    }

    pub(in crate::report) fn dots(places: impl IntoIterator<Item = [f64; 2]>) -> Self {
        places.into_iter().fold(Self::default(), Self::dot)
    }

    pub(in crate::report) fn draw(self, class: &str) -> Markup {
        html! { @if !self.steps.is_empty() { path class=(class) d=(self.steps) {} } }
    }

    pub(in crate::report) fn draw_wide(self, class: &str, width: f64) -> Markup {
        html! {
            @if !self.steps.is_empty() {
                path class=(class) stroke-width=(format!("{width:.2}")) d=(self.steps) {}
            }
        }
    }
}

fn corners(points: impl IntoIterator<Item = [f64; 2]>) -> Vec<[f64; 2]> {
    let mut corners: Vec<[f64; 2]> = Vec::new();
    for point in points {
        match corners.as_mut_slice() {
            [.., before, last] if before[1] == last[1] => last[0] = point[0],
            &mut [.., [_, height]] => corners.push([point[0], height]),
            [] => {}
        }
        if corners.last() != Some(&point) {
            corners.push(point);
        }
    }
    corners
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn stairs_join_level_steps() {
        let points = [[1.0, 9.0], [2.0, 9.0], [3.04, 9.0], [4.5, 7.0], [6.0, 7.0]];
        // Level from 1 to 4.5, up by 2, level to 6.
        assert_eq!(Path::default().stairs(points).steps, "m1 9h3.5v-2h1.5");
    }
}
