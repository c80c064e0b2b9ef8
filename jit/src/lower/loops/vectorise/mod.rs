//! The loop vectoriser: loop versioning with wider types.
//!
//! It reads the trial lowering of an innermost loop, and puts vector loops before the scalar one. They run only
//! iterations that neither leave nor fault, and the scalar loop goes on from where they stop. So a fault comes at the
//! same element after the same writes, and if the guard fails, the scalar loop does it all.
//!
//! | Stage | Files |
//! |---|---|
//! | find what is affine, and the memory that is touched | `trial`, `streams` |
//! | turn the body into a kernel without branches | `flatten`, `translate`, `kernel`, `algebra`, `idioms`, `permutation`, `interval` |
//! | choose lanes and factors, or refuse | `reductions`, `plan`, `verdict` |
//! | build the loops | `guard`, `emit`, `step`, `memory`, `resize`, `accumulate` |

mod accumulate;
mod algebra;
mod emit;
mod flatten;
mod guard;
mod idioms;
mod interval;
mod kernel;
mod memory;
mod permutation;
mod plan;
#[cfg(test)]
mod proofs;
mod reductions;
mod resize;
mod step;
mod streams;
mod translate;
mod trial;
#[allow(missing_docs, reason = "public only through `machine`")]
mod verdict;

use std::collections::BTreeMap;

use stackc_lang::ir::{BlockId, SiteId};

use self::plan::Plan;
pub use self::streams::{Touch, TouchKind};
use self::trial::Trial;
pub use self::verdict::{LoopVerdict, Obstacle, Refusal, Vectorised};
use super::versioning::InlinePath;
use super::{Iteration, Variable};
use crate::lower::Lowering;
use crate::lower::instructions::arrays::Element;
use crate::optimise::Rule;

/// The verdict on each loop of a function, by the inlined calls that lead to it and its header. A loop may be lowered
/// several times, and the last time counts.
pub type Verdicts = BTreeMap<(InlinePath, BlockId), LoopVerdict>;

/// The largest factor that leaves so few iterations that a second version of the scalar loop would not pay.
const SHORT_REMAINDER: usize = 8;

/// What the scalar loop has left to do.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Remainder {
    Short,
    MayBeLong,
}

impl Lowering<'_> {
    pub(in crate::lower) fn note_element(&mut self, element: Element, stride: usize) {
        if self.builder.in_loop() {
            let address = self.builder.canonical_address(element.first_word, element.base, element.scaled);
            self.note_touch(TouchKind::Element { element, stride: stride as i64, address });
        }
    }

    pub(in crate::lower) fn note_touch(&mut self, kind: TouchKind) {
        if self.builder.in_loop() {
            self.touches.push(Touch { block: self.builder.current_block(), site: self.builder.site, kind });
        }
    }

    /// If the loop that has just been tried can be vectorised, builds vector loops before it, and tries it again from
    /// their final values.
    pub(super) fn vectorise(
        &mut self,
        header: BlockId,
        latch: BlockId,
        variables: &mut [Variable],
        iteration: &mut Iteration,
        growth: usize,
    ) -> Option<Remainder> {
        let site = self.frame.function.blocks[latch].site;
        let planned = self.plan_vectors(variables, iteration, site);
        let (plan, mut trial) = planned.map_err(|refusal| self.record_verdict(header, latch, Err(refusal))).ok()?;
        self.discard(iteration, growth);
        self.builder.site = site;
        let is_reached = self.lower_vector_loops(&plan, &mut trial, variables);
        *iteration = self.try_loop(header, latch, variables);
        if !is_reached {
            self.record_refusal(header, latch, Obstacle::TooShort);
            return Some(Remainder::MayBeLong);
        }
        self.note_rules(&plan);
        let summary = Vectorised { elements: plan.factor() as u32, unroll: plan.unroll as u32 };
        self.record_verdict(header, latch, Ok(summary));
        Some(if plan.factor() <= SHORT_REMAINDER { Remainder::Short } else { Remainder::MayBeLong })
    }

    fn plan_vectors(&self, variables: &[Variable], trial: &Iteration, site: SiteId) -> Result<(Plan, Trial), Refusal> {
        let obstacle = match trial.back {
            _ if !self.environment.cpu.has_vectors() => Obstacle::NoVectorUnit,
            _ if !self.builder.in_innermost_loop() => Obstacle::InnerLoop,
            None => Obstacle::TooShort,
            Some(back) => return Plan::of(&self.builder, back, variables, &self.touches[trial.first_touch..], site),
        };
        Err(Refusal { obstacle, site })
    }

    fn note_rules(&mut self, plan: &Plan) {
        for (rule, applies) in [
            (Rule::Vectorise, true),
            (Rule::VectoriseReduction, !plan.reductions.is_empty()),
            (Rule::VectoriseRecurrence, !plan.recurrences.is_empty()),
            (Rule::VectoriseExit, plan.leaves.is_some()),
            (Rule::VectoriseStride, plan.cursors.values().iter().any(|cursor| cursor.slope.abs() > 1)),
        ] {
            if applies {
                self.builder.rules.note(rule);
            }
        }
    }

    pub(super) fn record_refusal(&mut self, header: BlockId, latch: BlockId, obstacle: Obstacle) {
        self.record_verdict(header, latch, Err(Refusal { obstacle, site: self.frame.function.blocks[latch].site }));
    }

    fn record_verdict(&mut self, header: BlockId, latch: BlockId, outcome: Result<Vectorised, Refusal>) {
        if let Some(verdicts) = &mut self.verdicts {
            let (calls, site) = (self.path[..self.callers.len() - 1].into(), self.frame.function.blocks[latch].site);
            verdicts.insert((calls, header), LoopVerdict { function: self.callers[0], site, outcome });
        }
    }
}
