//! Repack (section 5.4): drops the items that do harm, then adds others as Pack does.

use serde::{Deserialize, Serialize};

use super::context::{OperatorContext, Resumable};
use super::pack::Pack;

#[derive(Debug, Default, Serialize, Deserialize)]
pub(super) struct Repack {
    /// A stack of the picked items that are still to be tried for dropping.
    droppable: Vec<u32>,
}

impl Repack {
    /// Starts from the tour in `pack` and the packing `picked`, which have been evaluated together.
    /// Only items that are picked before the first late city may be dropped, or all if none is late.
    pub(crate) fn begin(
        &mut self,
        pack: &mut Pack,
        picked: &[bool],
        alpha: f64,
        context: &OperatorContext,
    ) {
        let instance = context.instance;
        pack.measure(instance);
        pack.begin(instance, alpha);
        pack.knapsack.fill(instance, picked);
        pack.next = Some(0);
        let on_time = pack.knapsack.positions_on_time(context.evaluator);
        let cities = pack.knapsack.solution().tour[..on_time].iter().rev();
        let items = cities.flat_map(|&city| instance.items_in(city));
        self.droppable.clear();
        self.droppable
            .extend(items.filter(|&&item| picked[item as usize]));
    }

    /// `picked` is the packing given to [`Self::begin`]. Its items are not added again once dropped.
    pub(crate) fn advance(
        &mut self,
        pack: &mut Pack,
        picked: &[bool],
        context: &mut OperatorContext,
    ) -> Resumable {
        while let Some(&item) = self.droppable.last() {
            context.spend()?;
            pack.knapsack.try_flip(context.evaluator, item);
            self.droppable.pop();
        }
        pack.add_items(context, |item| !picked[item as usize])
    }
}
