//! DSEA's Pack (section 5.1): walks the items by falling score, evaluates each one that fits, and keeps
//! it if the solution improves.

use serde::{Deserialize, Serialize};

use super::context::{OperatorContext, Resumable};
use super::item_order::ItemOrder;
use crate::paper::incremental::Knapsack;
use crate::thief::Instance;

/// A knapsack being filled for one tour.
#[derive(Debug, Default, Serialize, Deserialize)]
pub(super) struct Pack {
    pub(crate) knapsack: Knapsack,
    pub(crate) order: ItemOrder,
    /// The rank of the next item to try. It is none until the empty knapsack has been evaluated.
    pub(super) next: Option<usize>,
}

impl Pack {
    /// Starts again from an empty knapsack.
    pub(crate) fn begin(&mut self, instance: &Instance, alpha: f64) {
        self.knapsack.empty(instance);
        self.order.set_alpha(alpha);
        self.next = None;
    }

    /// Scores all items for the knapsack's tour.
    pub(crate) fn measure(&mut self, instance: &Instance) {
        self.order.measure(instance, &self.knapsack.solution().tour);
    }

    pub(crate) fn advance(&mut self, context: &mut OperatorContext) -> Resumable {
        self.add_items(context, |_| true)
    }

    /// Tries the items that are `eligible`, none of which may be picked already.
    #[inline]
    pub(super) fn add_items(
        &mut self,
        context: &mut OperatorContext,
        eligible: impl Fn(u32) -> bool,
    ) -> Resumable {
        let first = self.resume(context)?;
        let (instance, items) = (context.instance, context.instance.items());
        for (rank, item) in (first..).zip(self.order.from(first)) {
            if items[item as usize].weight <= self.knapsack.free_capacity(instance)
                && eligible(item)
            {
                context.spend().inspect_err(|_| self.next = Some(rank))?;
                self.knapsack.try_flip(context.evaluator, item);
            }
        }
        Ok(())
    }

    /// Pays for evaluating the empty knapsack if that is still due. Returns the rank of the next item.
    pub(super) fn resume(&mut self, context: &mut OperatorContext) -> Resumable<usize> {
        if self.next.is_none() {
            context.spend()?;
        }
        self.order.sort(context);
        Ok(*self.next.get_or_insert(0))
    }

    /// The knapsack, or none if its packing has not been evaluated yet.
    pub(crate) fn evaluated(&self) -> Option<&Knapsack> {
        self.next.map(|_| &self.knapsack)
    }
}
