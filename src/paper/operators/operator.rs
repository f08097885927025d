//! The interface of a move, built in or a user's.

use serde::de::DeserializeOwned;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::candidate::Candidate;
use super::context::{OperatorContext, Resumable};
use super::hill_climber::HillClimber;
use crate::parameters::{Parameter, Settings};
use crate::thief::Instance;

/// A move that a config can name in `operators`. Each main loop of DSEA calls [`Self::step`] `theta` times.
///
/// Each island has its own value, which checkpoints store. A step evaluates one candidate at most.
/// Skerry handles the budget, pauses and migration. `examples/custom_operator.rs` is a whole operator.
pub trait Operator: Send + Serialize + DeserializeOwned + 'static {
    /// Its name in a config's `operators`.
    const NAME: &str;

    /// Its settings, which become keys of DSEA. Two operators share a key by declaring it alike.
    /// Registering panics on any other clash of keys.
    fn parameters() -> Vec<Parameter> {
        Vec::new()
    }

    /// Makes the operator of one island.
    fn new(instance: &Instance, settings: &Settings) -> Self;

    /// Changes `candidate` and evaluates it. Changes that are not evaluated stay for the next step.
    fn step(&mut self, candidate: Candidate<'_, '_>);
}

/// An [`Operator`]'s type, as a value.
#[derive(Clone, Copy, Debug)]
pub(crate) struct OperatorKind {
    pub(crate) name: &'static str,
    pub(crate) parameters: fn() -> Vec<Parameter>,
    pub(crate) build: fn(&Instance, &Settings) -> Box<dyn AnyOperator>,
}

impl OperatorKind {
    pub(crate) const fn of<O: Operator>() -> Self {
        Self {
            name: O::NAME,
            parameters: O::parameters,
            build: |instance, settings| Box::new(O::new(instance, settings)),
        }
    }

    /// The parameters of all `kinds`, each once. A parameter counts as read where the list
    /// `operators` names an operator that declares it.
    pub(crate) fn parameters_of(kinds: &[Self]) -> Vec<Parameter> {
        let mut all: Vec<Parameter> = Vec::new();
        for kind in kinds {
            for parameter in (kind.parameters)() {
                let Some(known) = all.iter_mut().find(|known| known.name == parameter.name) else {
                    all.push(parameter.read_if("operators", [kind.name]));
                    continue;
                };
                assert!(
                    (&known.allowed, &known.default) == (&parameter.allowed, &parameter.default),
                    "operator `{}` declares `{}` unlike another operator does",
                    kind.name,
                    known.name
                );
                known.read_if[0].values.push(kind.name);
            }
        }
        all
    }
}

/// An [`Operator`] as a trait object. The loop over its steps is a method of the object, so that each
/// step is inlined, in whatever crate it was written.
pub(crate) trait AnyOperator: Send {
    /// Makes the steps that remain in this main loop.
    fn climb(&mut self, climber: &mut HillClimber, context: &mut OperatorContext) -> Resumable;
    fn save(&self) -> postcard::Result<Vec<u8>>;
    /// A state that cannot be read leaves the operator as it is.
    fn load(&mut self, state: &[u8]);
}

impl<O: Operator> AnyOperator for O {
    fn climb(&mut self, climber: &mut HillClimber, context: &mut OperatorContext) -> Resumable {
        while climber.next_step(context)? {
            self.step(Candidate::new(climber, context));
            climber.end_step(context);
        }
        Ok(())
    }

    fn save(&self) -> postcard::Result<Vec<u8>> {
        postcard::to_stdvec(self)
    }

    fn load(&mut self, state: &[u8]) {
        if let Ok((saved, [])) = postcard::take_from_bytes(state) {
            *self = saved;
        }
    }
}

/// An island's operators. A checkpoint does not know their types, so deserialising gives only their
/// `saved` states, and [`Self::revive`] must follow.
pub(crate) struct Operators {
    pub(crate) running: Vec<Box<dyn AnyOperator>>,
    saved: Vec<Vec<u8>>,
}

impl Operators {
    pub(crate) fn new(running: Vec<Box<dyn AnyOperator>>) -> Self {
        Self {
            running,
            saved: Vec::new(),
        }
    }

    /// Takes over the operators of `fresh`, and gives them the states that were saved.
    pub(crate) fn revive(&mut self, fresh: Self) {
        self.running = fresh.running;
        for (operator, state) in self.running.iter_mut().zip(self.saved.drain(..)) {
            operator.load(&state);
        }
    }
}

impl Serialize for Operators {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        let states: Result<Vec<_>, _> = self
            .running
            .iter()
            .map(|operator| operator.save())
            .collect();
        states.map_err(serde::ser::Error::custom)?.serialize(out)
    }
}

impl<'de> Deserialize<'de> for Operators {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        Ok(Self {
            running: Vec::new(),
            saved: Vec::deserialize(input)?,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::paper::operators::topo::Topo;

    #[test]
    fn new_operators_take_on_the_saved_state() {
        let topo = |mu: f64| {
            let topo: Topo = postcard::from_bytes(&mu.to_le_bytes()).unwrap();
            Operators::new(vec![Box::new(topo)])
        };
        let saved = postcard::to_stdvec(&topo(0.25)).unwrap();
        let mut loaded: Operators = postcard::from_bytes(&saved).unwrap();
        loaded.revive(topo(0.75));
        assert_eq!(postcard::to_stdvec(&loaded).unwrap(), saved);
    }
}
