//! A solve's result as JSON. Its fields are promised: add to them, and never rename one.

use serde_json::{Value as Json, json};

use super::Solved;
use super::cluster::RankSummary;
use crate::config::IslandPlan;
use crate::engine::{Cooperation, IslandProgress, RefinementTotals};
use crate::formats::{self, solution_json::SolutionJson};
use crate::thief::Instance;

const FORMAT_VERSION: u32 = 1;

impl Solved {
    /// The object that `skerry solve --json` prints. Cities and items are numbered from 1.
    pub fn to_json(&self, instance: &Instance) -> String {
        let outcome = &self.outcome;
        let trip = instance.trip(&outcome.solution);
        let islands = self.plan.islands.iter().zip(&outcome.islands).map(island);
        let SolutionJson { tour, items } = SolutionJson::new(&outcome.solution);
        let mut result = json!({
            "objective": outcome.score.objective,
            "violation": outcome.score.violation,
            "feasible": outcome.score.is_feasible(),
            "profit": trip.profit,
            "weight": trip.weight,
            "travel_time": trip.time,
            "evaluations": outcome.evaluations,
            "seconds": outcome.seconds,
            "seed": self.plan.seed,
            "stopped_by": outcome.stopped_by,
            "version": env!("CARGO_PKG_VERSION"),
            "format_version": FORMAT_VERSION,
            "instance": {
                "name": instance.name(),
                "fingerprint": formats::instance::fingerprint(instance),
            },
            "warnings": self.warnings,
            "found_by": outcome.found_by.map(|island| island + 1),
            "cooperation": Cooperation::total(&outcome.islands),
            "refinements": RefinementTotals::of_all(&outcome.islands),
            "islands": Vec::from_iter(islands),
            "config": self.plan,
            "tour": tour,
            "items": items,
        });
        add_ranks(&mut result, &self.ranks);
        formats::trip::with_details(result, instance, &trip).to_string()
    }
}

fn island((plan, island): (&IslandPlan, &IslandProgress)) -> Json {
    json!({
        "algorithm": plan.algorithm,
        "name": plan.name,
        "evaluations": island.evaluations,
        "objective": island.best.map(|score| score.objective),
        "violation": island.best.map(|score| score.violation),
        "migrants_adopted": island.migrants_adopted,
        "cooperation": island.cooperation,
        "refinements": island.refinements,
        "finished": island.finished,
        "failure": island.failure,
    })
}

/// Says where each island ran, if the solve had `ranks`.
fn add_ranks(result: &mut Json, ranks: &[RankSummary]) {
    if ranks.is_empty() {
        return;
    }
    let mut rows = Vec::new();
    for (number, rank) in ranks.iter().enumerate() {
        for island in rank.islands.clone() {
            result["islands"][island]["rank"] = json!(number);
            result["islands"][island]["host"] = json!(rank.host);
        }
        rows.push(json!({
            "host": rank.host,
            "threads": rank.threads,
            "bytes_sent": rank.account.migration_bytes,
            "failure": rank.account.failure,
        }));
    }
    result["ranks"] = json!(rows);
}
