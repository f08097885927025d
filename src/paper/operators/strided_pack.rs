//! The Pack of Faulkner, Polyakovskiy, Schultz and Wagner (2015), which evaluates several additions at once.

use serde::{Deserialize, Serialize};

use super::context::{OperatorContext, Resumable};
use super::pack::Pack;
use crate::thief::Instance;

/// A stride is the number of items added between two evaluations. The first stride is the number of
/// items divided by this constant.
const EVALUATIONS_PER_PASS: usize = 100;

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct StridedPack {
    stride: usize,
    #[serde(skip)]
    batch: Vec<u32>,
}

impl StridedPack {
    /// Returns none if the first stride would be under 2, so that each addition is evaluated.
    pub(crate) fn new(instance: &Instance) -> Option<Self> {
        let stride = instance.items().len() / EVALUATIONS_PER_PASS;
        (stride >= 2).then(|| Self {
            stride,
            batch: Vec::new(),
        })
    }

    /// Adds the next items that fit, a stride at a time. Additions that do not improve the solution
    /// are undone, and the stride is halved. Packing ends when the stride is under 2.
    pub(super) fn advance(&mut self, pack: &mut Pack, context: &mut OperatorContext) -> Resumable {
        while self.stride >= 2 {
            let first = pack.resume(context)?;
            let end = self.gather(pack, context.instance, first);
            if self.batch.is_empty() {
                break;
            }
            context.spend()?;
            if pack.knapsack.try_flips(context.evaluator, &self.batch) {
                pack.next = Some(end);
            } else {
                self.stride /= 2;
            }
        }
        self.stride = context.instance.items().len() / EVALUATIONS_PER_PASS;
        Ok(())
    }

    /// Collects a stride of items from rank `first` on, and returns the rank after them.
    fn gather(&mut self, pack: &Pack, instance: &Instance, first: usize) -> usize {
        let (mut free, mut end) = (pack.knapsack.free_capacity(instance), first);
        self.batch.clear();
        for item in pack.order.from(first) {
            let weight = instance.items()[item as usize].weight;
            end += 1;
            if weight <= free {
                free -= weight;
                self.batch.push(item);
                if self.batch.len() == self.stride {
                    break;
                }
            }
        }
        end
    }
}
