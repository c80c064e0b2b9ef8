//! A short cut for a loop in which a change spreads slowly, as through a shift register of zeros.
//!
//! Each try of such a loop finds one more place that changes. So the loop is checked once with all that it touches
//! dynamic, and [`propagate`] follows the changes through the code of that. A forecast may miss a change, which a later
//! try then finds. It never makes a value dynamic that would have stayed known.

use super::carried::{Carried, Parts};
use super::propagate::{Standing, propagate};
use super::{Effect, Loop};
use crate::check::checker::{Checker, Flow};
use crate::check::store::Value;
use crate::ir::SiteId;

impl Checker<'_> {
    /// Adds to `carried` what is sure to change among the places that `pass` touched, in at most about `allowance` steps.
    #[cold]
    pub(super) fn forecast(
        &mut self,
        shape: Loop,
        carried: &mut Vec<Carried>,
        pass: &Effect,
        site: SiteId,
        allowance: u64,
    ) -> Flow {
        if self.budget.forecast_ends.is_some() {
            return Ok(());
        }
        let (mut suspects, mut standings) = self.suspects(carried, pass);
        // What inner loops learn here holds only for the forecast.
        let lessons = std::mem::take(&mut self.body.lessons);
        self.budget.forecast_ends = Some(self.budget.steps() + allowance);
        let (checkpoint, retained) = (self.store.checkpoint(), self.budget.retained);
        let attempt = self.check_pass(shape, &suspects, site);
        if let Ok(attempt) = &attempt
            && let Some(pass) = &attempt.pass
        {
            let header = self.close_for_study(&suspects, attempt, pass);
            propagate(self.body.builder.draft(), header, &mut standings);
            let mut standings = standings.into_iter();
            for suspect in &mut suspects {
                suspect.parts.retain(|_| standings.next() == Some(Standing::Dynamic));
            }
            *carried = suspects.into_iter().filter(|suspect| !suspect.parts.is_empty()).collect();
        }
        self.store.rewind(checkpoint);
        (self.body.lessons, self.budget.forecast_ends, self.budget.retained) = (lessons, None, retained);
        attempt.map(drop).or_else(|halt| if self.doomed { Err(halt) } else { Ok(()) })
    }

    /// Every part of the places that are carried or touched, and how each stands before the first pass.
    fn suspects(&mut self, carried: &[Carried], pass: &Effect) -> (Vec<Carried>, Vec<Standing>) {
        let mut places: Vec<_> = pass.places().chain(carried.iter().map(|carried| carried.place)).collect();
        places.sort_unstable();
        places.dedup();
        let (mut suspects, mut standings) = (Vec::new(), Vec::new());
        for place in places {
            let own = carried.binary_search_by_key(&place, |carried| carried.place).ok().map(|index| &carried[index]);
            let (initial, mut parts) = (own.map_or(place.get(&self.store), |own| own.initial), Parts::new());
            self.for_each_leaf(initial.value, 0, &mut |number, leaf| {
                parts.push(number);
                standings.push(match leaf {
                    _ if own.is_some_and(|own| own.parts.binary_search(&number).is_ok()) => Standing::Dynamic,
                    Value::Scalar(scalar) => Standing::Known(scalar),
                    Value::Dynamic(..) => Standing::Dynamic,
                    _ => Standing::Unknown,
                });
            });
            self.budget.charge(parts.len());
            suspects.push(Carried { place, initial, parts });
        }
        (suspects, standings)
    }

    /// Visits the scalars, Texts and buffers in a value, each with its number among the [`Parts`].
    fn for_each_leaf(&self, value: Value, mut number: u32, visit: &mut impl FnMut(u32, Value)) {
        let Some(id) = value.aggregate() else { return value.ty().into_iter().for_each(|_| visit(number, value)) };
        number += 1;
        for part in self.store.aggregates.parts(id) {
            self.for_each_leaf(part.value, number, visit);
            number += self.store.aggregates.weight(part.value);
        }
    }
}
