//! What an instance may add to a plain round trip through every city: optional stops, another end, a
//! span for the departure, several windows for a city, and an initial load.

use super::{Instance, Parts, Solution, Window};

/// Where a trip ends.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum End {
    /// The thief returns home after the tour's last city.
    #[default]
    Home,
    /// The tour closes with this city, which is neither home nor optional. The trip ends when the
    /// service there does.
    City(u32),
    /// The trip ends when the service at the tour's last city does, whichever that is.
    Anywhere,
}

impl Parts {
    /// The windows of `city` as they were given, in order.
    pub(crate) fn windows_of(&self, city: usize) -> impl Iterator<Item = Window> {
        let later = self.later_windows.get(city).into_iter().flatten();
        std::iter::once(self.windows[city]).chain(later.copied())
    }

    /// Gives each addition that says nothing its default value, so that equal instances compare equal.
    pub(super) fn drop_unused_additions(&mut self) {
        if self.prizes.iter().all(Option::is_none) {
            self.prizes.clear();
        }
        if self.later_windows.iter().all(Vec::is_empty) {
            self.later_windows.clear();
        }
        if self.end == End::City(0) {
            self.end = End::Home;
        }
        self.latest_departure = self.latest_departure.filter(|&it| it > self.departure);
    }
}

impl Instance {
    /// Whether a tour may skip `city`.
    #[inline]
    pub fn is_optional(&self, city: u32) -> bool {
        matches!(self.parts().prizes.get(city as usize), Some(Some(_)))
    }

    /// What a visit to `city` earns. It is 0 for a city that is not optional.
    #[inline]
    pub fn prize(&self, city: u32) -> f64 {
        let prize = self.parts().prizes.get(city as usize);
        prize.copied().flatten().unwrap_or(0.0)
    }

    /// Where the trip ends.
    #[inline]
    pub fn end(&self) -> End {
        self.parts().end
    }

    /// The latest clock time at which the thief may leave. It equals [`Self::departure`] if he has
    /// no choice, and may be infinite.
    #[inline]
    pub fn latest_departure(&self) -> f64 {
        self.parts().latest_departure.unwrap_or(self.departure())
    }

    /// The weight that the thief carries from the start. It takes capacity and earns nothing.
    #[inline]
    pub fn initial_load(&self) -> f64 {
        self.parts().initial_load
    }

    #[inline]
    pub(crate) fn has_optional_stops(&self) -> bool {
        !self.parts().prizes.is_empty()
    }

    #[inline]
    pub(crate) fn has_departure_span(&self) -> bool {
        self.parts().latest_departure.is_some()
    }

    #[inline]
    pub(crate) fn has_several_windows(&self) -> bool {
        !self.parts().later_windows.is_empty()
    }

    /// The names of the additions that the instance uses.
    pub(crate) fn additions(&self) -> impl Iterator<Item = &'static str> {
        let all = [
            (self.has_optional_stops(), "optional stops"),
            (self.end() != End::Home, "an end other than home"),
            (self.has_departure_span(), "a latest departure"),
            (self.has_several_windows(), "several windows for a city"),
            (self.initial_load() > 0.0, "an initial load"),
        ];
        (all.into_iter()).filter_map(|(is_used, name)| is_used.then_some(name))
    }

    /// Whether the instance uses none of the additions.
    #[inline]
    pub(crate) fn is_plain(&self) -> bool {
        self.additions().next().is_none()
    }

    /// `solution` with the city in which the trip has to end, if there is one, moved to its end.
    pub(crate) fn with_its_end(&self, mut solution: Solution) -> Solution {
        if let End::City(end) = self.end() {
            solution.tour.retain(|&city| city != end);
            solution.tour.push(end);
        }
        solution
    }

    /// Whether the instance has the shape of a Thief Orienteering file: no rent, the last city as
    /// the end, and optional cities between.
    pub(crate) fn is_orienteering(&self) -> bool {
        let last = self.cities() as u32 - 1;
        self.rent() == 0.0
            && self.end() == End::City(last)
            && (1..last).all(|city| self.is_optional(city))
    }
}
