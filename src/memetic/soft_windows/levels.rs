//! Ever smaller instances, whose cities stand for clusters of near cities with overlapping windows
//! (after Walshaw, 2002).

use std::sync::Arc;

use crate::engine::Turn;
use crate::memetic::SearchData;
use crate::memetic::penalised::{ItemTotals, ItemsByRatio, RATIO_CLASSES};
use crate::thief::{Instance, Item, Parts, Solution, Window};

use crate::tsp::neighbours::Neighbours;

/// The share of a cluster's windows that may lie apart from the cluster's own.
const OUTLIERS: f64 = 0.2;
/// An instance is coarsened until it has at most this many cities.
const COARSEST_CITIES: usize = 250;

/// A tour covers about this share of the edges by which a cluster was joined.
const INNER_SHARE: f64 = 0.8;
/// Each level has up to this many times as many cities as the next coarser one.
const RATIO: f64 = 3.5;

/// What a search on one level reads.
#[derive(Clone, Copy)]
pub(super) struct LevelData<'a> {
    pub(super) data: SearchData<'a>,
    pub(super) inner: &'a [f64],
}

impl LevelData<'_> {
    /// The distance that a tour covers inside the cluster of `city`.
    pub(super) fn inner(self, city: u32) -> f64 {
        self.inner.get(city as usize).copied().unwrap_or(0.0)
    }
}

/// Cities of the next finer level.
#[derive(Default)]
struct Cluster {
    members: Vec<u32>,
    /// The length of the edges by which they were joined, with that inside each member.
    inner: f64,
    /// The openings and the closes of all true cities in it that have a window.
    openings: Vec<f64>,
    closes: Vec<f64>,
}

struct Level {
    instance: Instance,
    neighbours: Neighbours,
    by_ratio: ItemsByRatio,
    clusters: Vec<Cluster>,
    /// By city: the distance that a tour covers inside its cluster.
    inner: Vec<f64>,
}

/// Level 0 is the instance itself, with neighbour lists that know the windows.
pub(super) struct Levels {
    coarse: Vec<Level>,
    neighbours: Arc<Neighbours>,
}

impl Levels {
    /// They are built once for all islands.
    pub(super) fn shared(data: SearchData<'_>, turn: &Turn<'_, Solution>) -> Arc<Self> {
        let instance = data.instance;
        turn.shared(0, || {
            let is_too_late = || turn.is_out_of_time();
            let neighbours = Neighbours::with_windows(
                instance.distances(),
                instance.relative_windows(),
                is_too_late,
            );
            let mut levels = Self {
                neighbours: Arc::new(neighbours),
                coarse: Vec::new(),
            };
            loop {
                let finer = levels.get(data, levels.coarsest());
                let cities = finer.data.instance.cities();
                if cities <= COARSEST_CITIES || is_too_late() {
                    return levels;
                }
                let clusters = cluster(finer, levels.coarse.last());
                if 3 * clusters.len() > 2 * cities {
                    return levels;
                }
                levels.coarse.push(Level::new(finer, clusters));
            }
        })
    }

    pub(super) fn coarsest(&self) -> usize {
        self.coarse.len()
    }

    pub(super) fn get<'a>(&'a self, data: SearchData<'a>, level: usize) -> LevelData<'a> {
        let neighbours = &*self.neighbours;
        match level.checked_sub(1).map(|index| &self.coarse[index]) {
            None => LevelData {
                data: SearchData { neighbours, ..data },
                inner: &[],
            },
            Some(Level {
                instance,
                neighbours,
                by_ratio,
                inner,
                ..
            }) => LevelData {
                data: SearchData {
                    instance,
                    neighbours,
                    by_ratio,
                    ..data
                },
                inner,
            },
        }
    }

    /// The lists of level 0 for the stops of `tour`, unless it visits every city.
    pub(super) fn neighbours_among(
        &self,
        data: SearchData<'_>,
        tour: &[u32],
    ) -> Option<Arc<Neighbours>> {
        self.neighbours.among(data.instance.distances(), tour)
    }

    /// Turns a tour of `level` into one of the next finer level, which goes through each cluster from
    /// one nearest member to the next.
    pub(super) fn expand(&self, data: SearchData<'_>, level: usize, tour: &[u32]) -> Vec<u32> {
        let (finer, mut expanded) = (self.get(data, level - 1).data.instance, vec![0]);
        for &city in &tour[1..] {
            let first = expanded.len();
            expanded.extend(&self.coarse[level - 1].clusters[city as usize].members);
            for at in first..expanded.len() {
                let distance = |&other: &usize| finer.distance(expanded[at - 1], expanded[other]);
                let nearest =
                    (at..expanded.len()).min_by(|a, b| distance(a).total_cmp(&distance(b)));
                expanded.swap(at, nearest.unwrap_or(at));
            }
        }
        expanded
    }
}

/// Joins the cities of `finer` along their shortest edges: first to pairs, then to groups of up to four
/// and six. Home stays alone, and comes first. `level` is `finer` unless that is level 0.
fn cluster(finer: LevelData<'_>, level: Option<&Level>) -> Vec<Cluster> {
    let (instance, cities) = (finer.data.instance, finer.data.instance.cities() as u32);
    let mut windows = instance.relative_windows().to_vec();
    let alone = |city: u32| {
        let own = Some(windows[city as usize]).filter(|&window| window != Window::ALWAYS);
        let before = level.map(|level| &level.clusters[city as usize]);
        Cluster {
            members: vec![city],
            inner: finer.inner(city),
            openings: before.map_or_else(
                || Vec::from_iter(own.map(|it| it.earliest)),
                |it| it.openings.clone(),
            ),
            closes: before.map_or_else(
                || Vec::from_iter(own.map(|it| it.latest)),
                |it| it.closes.clone(),
            ),
        }
    };
    let (mut clusters, mut edges) = (Vec::from_iter((0..cities).map(alone)), Vec::new());
    for city in 1..cities {
        for near in finer
            .data
            .neighbours
            .of(city)
            .iter()
            .filter(|near| near.city != 0)
        {
            let size = near.distance + f64::midpoint(finer.inner(city), finer.inner(near.city));
            edges.push(((size as f32).to_bits(), city, near.city));
        }
    }
    edges.sort_unstable();
    let (mut cluster_of, mut count) = (Vec::from_iter(0..cities as usize), f64::from(cities));
    for most in [2, 4, 6] {
        for &(_, from, to) in &edges[..edges.len() * most / 8] {
            let [a, b] = [from, to].map(|city| cluster_of[city as usize]);
            if a == b || clusters[a].members.len() + clusters[b].members.len() > most {
                continue;
            }
            let shared = Window {
                earliest: windows[a].earliest.max(windows[b].earliest),
                latest: windows[a].latest.min(windows[b].latest),
            };
            let width = |window: Window| window.latest - window.earliest;
            let inner = clusters[a].inner + clusters[b].inner + instance.distance(from, to);
            let narrower = width(windows[a]).min(width(windows[b]));
            if width(shared) + inner / instance.speed(0.0) < narrower / 5.0
                || count * RATIO <= f64::from(cities)
            {
                continue;
            }
            let joining = std::mem::take(&mut clusters[b]);
            for &city in &joining.members {
                cluster_of[city as usize] = a;
            }
            clusters[a].members.extend(joining.members);
            clusters[a].openings.extend(joining.openings);
            clusters[a].closes.extend(joining.closes);
            (clusters[a].inner, windows[a], count) = (inner, shared, count - 1.0);
        }
    }
    clusters.retain(|cluster| !cluster.members.is_empty());
    clusters
}

impl Cluster {
    /// The time that nearly all of its windows share, widened by the `duration` of passing it. A few
    /// windows are left out at each end, since another part of the tour may well serve those cities.
    fn window(&mut self, duration: f64) -> Window {
        self.openings.sort_by(|a, b| b.total_cmp(a));
        self.closes.sort_by(f64::total_cmp);
        let rank = (OUTLIERS / 2.0 * self.closes.len() as f64) as usize;
        match (self.openings.get(rank), self.closes.get(rank)) {
            (Some(&opening), Some(&close)) => Window {
                earliest: (opening.min(close) - duration / 2.0).max(0.0),
                latest: close.max(opening) + duration / 2.0,
            },
            _ => Window::ALWAYS,
        }
    }
}

impl Level {
    fn new(finer: LevelData<'_>, mut clusters: Vec<Cluster>) -> Self {
        let (data, instance) = (finer.data, finer.data.instance);
        let medoid = |Cluster { members, .. }: &Cluster| {
            let spread = |&a: &u32| {
                members
                    .iter()
                    .map(|&b| instance.distance(a, b))
                    .sum::<f64>()
            };
            members
                .iter()
                .copied()
                .min_by(|a, b| spread(a).total_cmp(&spread(b)))
        };
        let distances = instance
            .distances()
            .among(&Vec::from_iter(clusters.iter().filter_map(medoid)));
        let (mut items, mut service, mut windows) = (Vec::new(), Vec::new(), Vec::new());
        for (city, cluster) in (0..).zip(&mut clusters) {
            let mut classes = [ItemTotals::default(); RATIO_CLASSES / 4];
            for ranked in cluster
                .members
                .iter()
                .flat_map(|&member| data.by_ratio.of(member))
            {
                let (class, item) = (
                    usize::from(ranked.class) / 4,
                    instance.items()[ranked.item as usize],
                );
                classes[class].profit += item.profit;
                classes[class].weight += item.weight;
            }
            let pooled = classes.into_iter().filter(|class| class.profit > 0.0);
            items.extend(pooled.map(|ItemTotals { profit, weight }| Item {
                profit,
                weight,
                city,
            }));
            let served: f64 = cluster
                .members
                .iter()
                .map(|&member| instance.service(member))
                .sum();
            service.push(served);
            windows.push(cluster.window(served + cluster.inner / instance.speed(0.0)));
        }

        let instance = Instance::new(Parts {
            distances,
            items,
            windows,
            service,
            capacity: instance.capacity(),
            min_speed: instance.min_speed(),
            max_speed: instance.max_speed(),
            deadline: instance.relative_windows()[0].latest,
            ..Parts::default()
        });
        let (distances, windows) = (instance.distances(), instance.relative_windows());
        let neighbours = Neighbours::with_windows(distances, windows, || false);
        Self {
            by_ratio: ItemsByRatio::new(&instance),
            inner: clusters
                .iter()
                .map(|cluster| INNER_SHARE * cluster.inner)
                .collect(),
            instance,
            neighbours,
            clusters,
        }
    }
}
