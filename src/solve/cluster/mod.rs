//! One solve on several ranks: how they meet, and how rank 0 hands out the work.
//!
//! Each rank introduces itself to rank 0, which sends it the plan and the instance and waits until
//! it is ready. From then on the engine does the talking.

mod machines;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use serde::{Deserialize, Serialize};

pub(crate) use self::machines::Machine;
use crate::Error;
use crate::config::Plan;
use crate::engine::cluster::{Arrival, Placement, RankAccount, Transport};
use crate::engine::{Archipelago, Cancel, Setup};
use crate::formats::instance::fingerprint;
use crate::registry::source;
use crate::thief::Instance;

/// The ranks of a solve, as rank 0 knows them.
pub(crate) struct Cluster<'a> {
    pub(super) transport: &'a dyn Transport,
    machines: Vec<Machine>,
    /// The threads of each rank, if the user has named a number.
    threads: Option<usize>,
}

/// Where some of a solve's islands ran.
#[derive(Clone, Debug)]
pub(crate) struct RankSummary {
    pub(crate) host: String,
    pub(crate) threads: usize,
    pub(crate) islands: std::ops::Range<usize>,
    pub(crate) account: RankAccount,
}

/// What a rank needs to take part.
#[derive(Serialize, Deserialize)]
struct Job {
    plan: Plan,
    placement: Placement,
    /// For each rank.
    threads: Vec<usize>,
    fingerprint: String,
    /// The text of an instance file.
    instance: String,
}

/// A rank's answer to a [`Job`]: nothing, or why it cannot take part.
type Refusal = Option<String>;

/// Names this program's code. Ranks of different builds could not read each other's messages.
fn build() -> String {
    format!("{} ({})", env!("CARGO_PKG_VERSION"), source())
}

fn encode(value: &impl Serialize) -> Arc<Vec<u8>> {
    Arc::new(serde_json::to_vec(value).unwrap_or_default())
}

/// The next message of every rank but 0, in the order of the ranks. None of them sends two.
fn hear_from_all(transport: &dyn Transport) -> Result<Vec<Vec<u8>>, Error> {
    let mut messages = vec![None; transport.ranks() - 1];
    while messages.iter().any(Option::is_none) {
        match transport.wait() {
            Arrival::Message(rank, message) => messages[rank - 1] = Some(message),
            // A rank that has refused its job has said why.
            Arrival::Gone(rank) if messages[rank - 1].is_some() => {}
            Arrival::Gone(rank) => {
                return Err(Error::new(format!(
                    "rank {rank} stopped answering before the search began"
                )));
            }
        }
    }
    Ok(messages.into_iter().flatten().collect())
}

impl<'a> Cluster<'a> {
    /// On rank 0, whose machine is `own`: waits until every other rank has called [`follow`].
    pub(crate) fn gather(
        transport: &'a dyn Transport,
        own: Machine,
        threads: Option<usize>,
    ) -> Result<Self, Error> {
        let mut machines = vec![own];
        for (rank, introduction) in (1..).zip(hear_from_all(transport)?) {
            // Every release must introduce itself by a JSON array that begins with its build.
            let parts: Vec<serde_json::Value> =
                serde_json::from_slice(&introduction).unwrap_or_default();
            let theirs = parts.first().and_then(|build| build.as_str());
            match serde_json::from_slice::<(String, Machine)>(&introduction) {
                Ok((theirs, machine)) if theirs == build() => machines.push(machine),
                _ => {
                    return Err(Error::new(format!(
                        "rank {rank} runs another build of Skerry, {}, than rank 0, {}; install the same one on every machine",
                        theirs.unwrap_or("an unknown one"),
                        build()
                    )));
                }
            }
        }
        Ok(Self {
            transport,
            machines,
            threads,
        })
    }

    /// The cores of all ranks together, and at least one for each.
    pub(crate) fn cores(&self) -> usize {
        machines::cores(&self.machines).into_iter().sum()
    }

    fn wanted_threads(&self) -> Vec<usize> {
        let cores = machines::cores(&self.machines).into_iter();
        cores.map(|cores| self.threads.unwrap_or(cores)).collect()
    }

    /// Divides the islands of `plan` among the ranks.
    pub(super) fn place(&self, plan: &Plan) -> Result<Placement, Error> {
        let (islands, ranks) = (plan.islands.len(), self.machines.len());
        Placement::new(islands, &self.wanted_threads()).ok_or_else(|| {
            Error::new(format!(
                "there are fewer islands ({islands}) than ranks ({ranks}); every rank needs an island, and --islands counts those of all ranks"
            ))
        })
    }

    /// The threads that each rank starts.
    pub(super) fn threads(&self, placement: &Placement) -> Vec<usize> {
        let wanted = self.wanted_threads().into_iter().zip(&self.machines);
        let threads = wanted.enumerate().map(|(rank, (wanted, machine))| {
            (wanted.min(machine.max_threads)).min(placement.islands_of(rank).len())
        });
        threads.collect()
    }

    /// What the user should know about the ranks' cores.
    pub(super) fn warnings(&self, placement: &Placement) -> Vec<String> {
        let crowding = machines::crowding(&self.machines, &self.threads(placement));
        let binding = machines::narrow_binding(&self.machines).filter(|_| self.threads.is_none());
        Vec::from_iter(crowding.or(binding))
    }

    /// Sends the other ranks their work, and waits until they are ready for it.
    pub(super) fn hand_out(
        &self,
        instance: &Instance,
        plan: &Plan,
        placement: &Placement,
    ) -> Result<(), Error> {
        if self.machines.len() == 1 {
            return Ok(());
        }
        let job = encode(&Job {
            plan: plan.clone(),
            placement: placement.clone(),
            threads: self.threads(placement),
            fingerprint: fingerprint(instance),
            instance: instance.to_text(),
        });
        (1..self.machines.len()).for_each(|rank| self.transport.send(rank, Arc::clone(&job)));
        for (rank, answer) in (1..).zip(hear_from_all(self.transport)?) {
            let refusal = serde_json::from_slice::<Refusal>(&answer);
            if let Some(cause) = refusal.unwrap_or_else(|error| Some(error.to_string())) {
                let host = &self.machines[rank].host;
                return Err(Error::new(format!("rank {rank} on {host}: {cause}")));
            }
        }
        Ok(())
    }

    pub(super) fn summaries(
        &self,
        placement: &Placement,
        accounts: Vec<RankAccount>,
    ) -> Vec<RankSummary> {
        let ranks = self.threads(placement).into_iter().zip(accounts);
        let summaries = (0..)
            .zip(ranks)
            .map(|(rank, (threads, account))| RankSummary {
                host: self.machines[rank].host.clone(),
                threads,
                islands: placement.islands_of(rank),
                account,
            });
        summaries.collect()
    }
}

/// All that a rank other than 0 does. It reads no file, and leaves every message to rank 0.
pub(crate) fn follow(transport: &dyn Transport, machine: &Machine, cancel: Cancel) {
    transport.send(0, encode(&(build(), machine)));
    let Arrival::Message(_, job) = transport.wait() else {
        return;
    };
    if let Err(error) = work_on(job, transport, cancel) {
        transport.send(0, encode(&Refusal::Some(error.to_string())));
    }
}

fn work_on(message: Vec<u8>, transport: &dyn Transport, cancel: Cancel) -> Result<(), Error> {
    let mut job: Job = serde_json::from_slice(&message).map_err(Error::new)?;
    drop(message);
    let instance = Instance::parse(&std::mem::take(&mut job.instance))?;
    if fingerprint(&instance) != job.fingerprint {
        return Err(Error::new("the instance changed on its way from rank 0"));
    }
    let rank = transport.rank();
    let searches = (job.plan).searches_of(job.placement.islands_of(rank), &instance)?;
    let setup = Setup {
        threads: Some(job.threads[rank]),
        cancel,
        ..Setup::default()
    };
    transport.send(0, encode(&Refusal::None));
    Archipelago::new(
        &instance,
        super::planned(setup, &job.plan, &instance),
        searches,
    )
    .follow(transport, &job.placement);
    Ok(())
}
