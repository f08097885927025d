//! The tour builder of the fixed editions: 3-opt from a nearest-neighbour tour, restarted by double
//! bridges (Martin, Otto and Felten, 1991). It shares no code with `tsp/`, which is free to improve.

use crate::engine::Random;
use crate::generate::tours::nearest_in_plane;

/// A new edge leads from a city to one of this many nearest cities.
const NEIGHBOURS: usize = 10;
/// The most cities in each of the three segments that a double bridge moves.
const LONGEST_SEGMENT: usize = 100;
/// A tour of fewer cities stays the nearest-neighbour tour.
const FEWEST_CITIES: usize = 8;

/// `[a, b, c, d]` replaces the edges a–b and c–d by a–c and b–d. The cities lie in this order along
/// the tour, in either direction.
type Exchange = [usize; 4];

/// A short tour from the first point, under distances that are rounded to the nearest whole number.
/// Each of the `kicks` is a double bridge, which is taken back if 3-opt then ends on a longer tour.
pub(super) fn short_tour(points: &[[f64; 2]], kicks: usize, random: &mut Random) -> Vec<u32> {
    let start = nearest_in_plane(points);
    if points.len() < FEWEST_CITIES {
        return start;
    }
    let mut tour = Tour::new(points, &start);
    tour.descend();
    for _ in 0..kicks {
        tour.journal.clear();
        tour.added_length = 0;
        tour.double_bridge(random);
        tour.descend();
        if tour.added_length > 0 {
            while let Some((first, last)) = tour.journal.pop() {
                tour.reverse(first, last);
            }
        }
    }
    tour.order.rotate_left(tour.position[0]);
    tour.order.iter().map(|&city| city as u32).collect()
}

struct Tour<'a> {
    points: &'a [[f64; 2]],
    /// For each city, its nearest cities after their distances, nearest first.
    neighbours: Vec<Vec<(i64, usize)>>,
    order: Vec<usize>,
    /// Each city's index in `order`.
    position: Vec<usize>,
    /// The cities from which a move is still to be sought.
    pending: Vec<usize>,
    /// The first and last position of each reversal since the last kick.
    journal: Vec<(usize, usize)>,
    /// How much longer those reversals have made the tour.
    added_length: i64,
}

impl<'a> Tour<'a> {
    fn new(points: &'a [[f64; 2]], start: &[u32]) -> Self {
        let order = Vec::from_iter(start.iter().map(|&city| city as usize));
        let mut position = vec![0; order.len()];
        for (index, &city) in order.iter().enumerate() {
            position[city] = index;
        }
        Self {
            points,
            neighbours: neighbour_lists(points),
            pending: order.clone(),
            order,
            position,
            journal: Vec::new(),
            added_length: 0,
        }
    }

    fn distance(&self, a: usize, b: usize) -> i64 {
        distance(self.points[a], self.points[b])
    }

    /// The city after `city`, in the direction of `order` or against it.
    fn next(&self, city: usize, is_forward: bool) -> usize {
        let cities = self.order.len();
        let step = if is_forward { 1 } else { cities - 1 };
        self.order[(self.position[city] + step) % cities]
    }

    /// Whether `city` is on the path from `first` to `last` in that direction, ends included.
    fn is_between(&self, first: usize, city: usize, last: usize, is_forward: bool) -> bool {
        let cities = self.order.len();
        let origin = self.position[if is_forward { first } else { last }];
        let steps_to = |city: usize| (self.position[city] + cities - origin) % cities;
        steps_to(city) <= steps_to(if is_forward { last } else { first })
    }

    /// Makes improving moves until no pending city has one.
    fn descend(&mut self) {
        while let Some(city) = self.pending.pop() {
            let found = (self.improvement(city, true)).or_else(|| self.improvement(city, false));
            for exchange in found.unwrap_or_default() {
                self.exchange(exchange);
            }
        }
    }

    /// The first 2-opt or 3-opt move that shortens the tour and removes the edge after `t1`. As in
    /// Lin and Kernighan's notation, it removes t1–t2, t3–t4 and t5–t6, and adds t2–t3, t4–t5 and t6–t1.
    fn improvement(&self, t1: usize, is_forward: bool) -> Option<Vec<Exchange>> {
        let after = |city| self.next(city, is_forward);
        let before = |city| self.next(city, !is_forward);
        let t2 = after(t1);
        let removed = self.distance(t1, t2);
        for &(added, t3) in self.neighbours[t2].iter().take_while(|it| it.0 < removed) {
            if t3 == after(t2) {
                continue;
            }
            for t4 in [before(t3), after(t3)] {
                let gain = removed - added + self.distance(t3, t4);
                let is_two_opt = t4 == before(t3);
                if is_two_opt && gain > self.distance(t4, t1) {
                    return Some(vec![[t1, t2, t4, t3]]);
                }
                for &(added, t5) in self.neighbours[t4].iter().take_while(|it| it.0 < gain) {
                    if t5 == t1 || t5 == t3 {
                        continue;
                    }
                    let pays = |t6| gain - added + self.distance(t5, t6) > self.distance(t6, t1);
                    let is_inside = self.is_between(t2, t5, t3, is_forward);
                    if is_two_opt {
                        let t6 = if is_inside { after(t5) } else { before(t5) };
                        if pays(t6) {
                            return Some(vec![[t1, t2, t4, t3], [t1, t4, t6, t5]]);
                        }
                    } else if is_inside && pays(after(t5)) {
                        let t6 = after(t5);
                        return Some(vec![[t1, t2, t3, t4], [t1, t3, t6, t5], [t3, t5, t2, t4]]);
                    } else if is_inside && t5 != t2 && pays(before(t5)) {
                        return Some(vec![[t1, t2, before(t5), t5], [t2, t5, t3, t4]]);
                    }
                }
            }
        }
        None
    }

    /// Turns the consecutive segments B, C and D, between the cities a and e, into D, C and B.
    fn double_bridge(&mut self, random: &mut Random) {
        let cities = self.order.len();
        let longest = LONGEST_SEGMENT.min((cities - 2) / 3);
        let mut index = random.below(cities);
        let a = self.order[index];
        let [[b1, b2], [c1, c2], [d1, d2]] = [(); 3].map(|()| {
            let first = index + 1;
            index = first + random.below(longest);
            [first, index].map(|index| self.order[index % cities])
        });
        let e = self.next(d2, true);
        self.exchange([a, b1, d2, e]);
        self.exchange([a, d2, d1, c2]);
        self.exchange([d2, c2, c1, b2]);
        self.exchange([c2, b2, b1, e]);
    }

    fn exchange(&mut self, [a, b, c, d]: Exchange) {
        self.added_length += self.distance(a, c) + self.distance(b, d);
        self.added_length -= self.distance(a, b) + self.distance(c, d);
        let ends = if self.next(a, true) == b {
            [b, c]
        } else {
            [c, b]
        };
        let [first, last] = ends.map(|city| self.position[city]);
        self.reverse(first, last);
        self.journal.push((first, last));
        for city in [a, b, c, d] {
            if !self.pending.iter().rev().take(16).any(|&it| it == city) {
                self.pending.push(city);
            }
        }
    }

    /// Reverses the positions from `first` round to `last`, or all the others if those are fewer.
    fn reverse(&mut self, first: usize, last: usize) {
        let cities = self.order.len();
        let inside = (last + cities - first) % cities + 1;
        let (first, count) = if 2 * inside <= cities {
            (first, inside)
        } else {
            (last + 1, cities - inside)
        };
        for offset in 0..count / 2 {
            let (left, right) = (first + offset, first + count - 1 - offset);
            let (left, right) = (left % cities, right % cities);
            self.order.swap(left, right);
            self.position[self.order[left]] = left;
            self.position[self.order[right]] = right;
        }
    }
}

fn distance(from: [f64; 2], to: [f64; 2]) -> i64 {
    let (dx, dy) = (from[0] - to[0], from[1] - to[1]);
    ((dx * dx + dy * dy).sqrt() + 0.5) as i64
}

/// Each city looks left and right, until the gap in x alone exceeds its last neighbour's distance.
/// Of equally near cities, those with lower numbers come first.
fn neighbour_lists(points: &[[f64; 2]]) -> Vec<Vec<(i64, usize)>> {
    let mut by_x = Vec::from_iter(0..points.len());
    by_x.sort_by(|&a, &b| points[a][0].total_cmp(&points[b][0]));
    let mut lists = vec![Vec::new(); points.len()];
    for (index, &city) in by_x.iter().enumerate() {
        let list: &mut Vec<(i64, usize)> = &mut lists[city];
        let mut look_at = |&other: &usize| {
            let entry = (distance(points[city], points[other]), other);
            if list.len() < NEIGHBOURS || entry < list[NEIGHBOURS - 1] {
                list.insert(list.partition_point(|&listed| listed < entry), entry);
                list.truncate(NEIGHBOURS);
            }
            let gap = (points[city][0] - points[other][0]).abs() as i64;
            list.len() < NEIGHBOURS || gap <= list[NEIGHBOURS - 1].0
        };
        by_x[..index].iter().rev().all(&mut look_at);
        by_x[index + 1..].iter().all(&mut look_at);
    }
    lists
}

#[cfg(test)]
mod tests {
    use super::*;

    fn length(points: &[[f64; 2]], order: &[usize]) -> i64 {
        let legs = order.iter().zip(order.iter().cycle().skip(1));
        legs.map(|(&a, &b)| distance(points[a], points[b])).sum()
    }

    #[test]
    fn moves_keep_a_tour_and_change_its_length_as_counted() {
        let mut random = Random::new(1);
        // The small squares force ties and shared points.
        for (cities, side) in [(8, 1), (8, 100), (9, 3), (30, 5), (120, 1000)] {
            let mut point = |_| [(); 2].map(|()| random.below(side) as f64);
            let points = Vec::from_iter((0..cities).map(&mut point));
            let mut tour = Tour::new(&points, &nearest_in_plane(&points));
            let first_length = length(&points, &tour.order);
            for _ in 0..100 {
                tour.double_bridge(&mut random);
                let kicked = tour.added_length;
                tour.descend();
                assert!(tour.added_length <= kicked);
                let added = length(&points, &tour.order) - first_length;
                assert_eq!(added, tour.added_length);
                assert!((0..cities).all(|city| tour.order[tour.position[city]] == city));
            }
        }
    }
}
