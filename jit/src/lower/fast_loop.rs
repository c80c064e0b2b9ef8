//! The fast version of a counted loop, which runs before the loop itself.
//!
//! One test before it shows that the indices which move in step with the counter stay in range, so it checks none of
//! them, and it may do several passes at a time. The loop itself then does what is left: the odd passes, or all of
//! them if the test failed. So a fault happens at the same point, after the same effects, as without it.

use smallvec::SmallVec;
use stackc_lang::entity::Entity;
use stackc_lang::ir::{BlockId, InstId};

use super::Lowering;
use super::arrays::Element;
use super::induction::{Inductions, Line, narrowed};
use super::loops::{Pass, Variable};
use super::outline::weight;
use crate::lir::{Block, Condition, IntOp, Node, Op, Sign, Size, Terminator, Ty, Value};
use crate::optimise::{Rule, sign_extend};

/// The most nodes of a loop that gets a fast version.
const MOST_NODES: usize = 800;
/// The most nodes in the passes that are done at a time, where the count is known and where it is not.
const KNOWN_UNROLLED: usize = 400;
const UNKNOWN_UNROLLED: usize = 24;

/// A loop that cannot make this many passes does not repay the test before it.
const LONG: u64 = 8;

/// An instruction, with the inlined calls that lead to it.
pub type Path = SmallVec<[InstId; 4]>;

/// A check that a try of a loop could not remove.
pub struct IndexCheck {
    pub path: Path,
    pub index: Value,
    pub size: Value,
}

/// What a try of a loop showed.
pub struct Plan {
    inductions: Inductions,
    counter: Counter,
    ranges: Vec<Range>,
    /// The checks that the ranges cover.
    waived: Vec<Path>,
    carried: Vec<Element>,
    /// How many passes are done at a time.
    factor: usize,
    /// How many instructions that adds.
    pub growth: usize,
}

/// The loop goes on while `parameter condition limit` holds, and each pass adds `step`.
#[derive(Clone, Copy)]
struct Counter {
    parameter: Value,
    position: usize,
    ty: Ty,
    condition: Condition,
    limit: Value,
    step: i64,
}

/// The indices from `root + least` to `root + most` must be below `size`.
struct Range {
    root: Value,
    ty: Ty,
    size: Value,
    least: i64,
    most: i64,
}

impl Lowering<'_> {
    /// Studies the innermost loop, which has just been lowered and is still open.
    pub(super) fn plan_fast_loop(
        &self,
        header: BlockId,
        latch: BlockId,
        variables: &[Variable],
        pass: &Pass,
        growth: usize,
    ) -> Option<Plan> {
        let (graph, top) = (&self.builder.graph, self.builder.loop_header()?);
        let parameters = graph.blocks[top].parameters;
        let nodes = &graph.nodes.values()[parameters.range().start..];
        let exits_at_top = matches!(pass.exits[..], [(_, exit)] if exit.leaves_on_false(top));
        let tests_first =
            matches!(self.frame.function.successors(header).collect::<Vec<_>>()[..], [_, exit] if exit > latch);
        if !exits_at_top || !tests_first || nodes.len() > MOST_NODES || self.calls_on_way(top) {
            return None;
        }
        let initial = variables.iter().map(|variable| variable.initial).collect();
        let inductions = Inductions::of(graph, parameters, initial, self.builder.carried_values(pass.back?));
        let Terminator::Branch { condition, .. } = graph.blocks[top].terminator else { return None };
        let counter = counter(&inductions, graph.nodes[condition], parameters.range().start)?;
        let (ranges, waived) = ranges(&inductions, &self.index_checks[pass.first_check..]);
        let carried = self.carried_elements(&inductions, &self.elements_read[pass.first_read..]);

        let is_work = |&value: &Value| graph.places[value].block >= top;
        let work =
            self.builder.values_from(parameters.range().end).filter(is_work).count().saturating_sub(2 * waived.len());
        let is_straight = graph.blocks.len() == top.index() + 2;
        let passes = self.known_passes(counter, variables[counter.position].initial);
        let range = variables[counter.position].assumed;
        let may_be_long = range.most - range.least >= LONG;
        let fits = |&factor: &usize| match passes {
            Some(passes) => passes.is_multiple_of(factor as u64) && work * factor <= KNOWN_UNROLLED,
            None => factor <= 4 && work * factor <= UNKNOWN_UNROLLED && may_be_long,
        };
        let factor = [8, 4, 2].into_iter().find(fits).filter(|_| is_straight).unwrap_or(1);
        let added = factor * weight(self.frame.function, header, latch);
        let is_worthwhile = (may_be_long || passes.is_some())
            && added <= growth
            && (factor > 1 || !waived.is_empty() || !carried.is_empty());
        is_worthwhile.then_some(Plan { inductions, counter, ranges, waived, carried, factor, growth: added })
    }

    /// Whether each pass starts with a call, which outweighs all that could be saved.
    fn calls_on_way(&self, top: Block) -> bool {
        let graph = &self.builder.graph;
        let is_early_call =
            |value| matches!(graph.nodes[value].op, Op::Call(_)) && graph.places[value].block <= top.next();
        self.builder.values_from(graph.blocks[top].parameters.range().end).any(is_early_call)
    }

    fn known_passes(&self, counter: Counter, start: Value) -> Option<u64> {
        let distance = self.builder.known(counter.limit)?.wrapping_sub(self.builder.known(start)?) & counter.ty.mask();
        (counter.step == 1 && matches!(counter.condition, Condition::Less(_))).then_some(distance)
    }

    /// Leaves the loop's variables as they are after the passes that the fast version has done.
    pub(super) fn lower_fast_loop(
        &mut self,
        header: BlockId,
        latch: BlockId,
        variables: &mut [Variable],
        mut plan: Plan,
    ) {
        let Counter { ty, position, .. } = plan.counter;
        let end = self.fast_end(&mut plan);
        let (cells, held): (Vec<_>, Vec<_>) =
            plan.carried.iter().map(|&element| self.open_cell(&mut plan.inductions, element)).unzip();
        let parameters = self.open_loop(header, latch, &[variables, &held[..]].concat());
        for (cell, parameter) in cells.iter().zip(parameters.iter().skip(variables.len())) {
            self.builder.rules.note(Rule::CarryElement);
            self.enter_cell(cell, parameter);
        }
        // As it stands, so that the loop has its exit even where the facts describe code that never runs.
        let goes_on = self.builder.plain(Op::Compare(Condition::NotEqual, ty), Ty::I32, [parameters.at(position), end]);
        let [body, exit] = self.builder.branch(goes_on);
        if plan.factor > 1 {
            self.builder.rules.note(Rule::UnrollPartly);
        }
        self.waived = plan.waived;
        let mut back = body;
        for copy in 0..plan.factor {
            let Some(arrival) = back else { break };
            if copy == 0 {
                self.builder.follow(arrival)
            } else {
                self.enter(header, &[arrival])
            }
            self.frame.passing = Some(header);
            back = self.lower_pass(header, latch).back;
        }
        (self.frame.passing, self.waived) = (None, Vec::new());
        let back = back.map(|back| {
            let held: Vec<Value> = cells.iter().map(|cell| self.read_cell(cell)).collect();
            self.builder.carry_also(back, &held)
        });
        self.builder.close_loop(back);
        self.builder.follow(exit.expect("nothing is known about a new test"));
        self.define_all(self.frame.function.blocks[header].params, parameters.iter());
        variables.iter_mut().zip(parameters.iter()).for_each(|(variable, value)| variable.initial = value);
    }

    /// Where the counter stands when the fast version is done. That is its start unless every index stays in range.
    fn fast_end(&mut self, plan: &mut Plan) -> Value {
        let (builder, Counter { parameter, ty, condition, limit, step, .. }) = (&mut self.builder, plan.counter);
        let [start, limit] = [parameter, limit].map(|value| {
            let first = plan.inductions.line(builder, value).first;
            narrowed(builder, ty, first)
        });
        let distance = if step > 0 {
            builder.int(IntOp::Sub, ty, limit, start)
        } else {
            builder.int(IntOp::Sub, ty, start, limit)
        };
        let is_strict = !matches!(condition, Condition::LessOrEqual(_) | Condition::GreaterOrEqual(_));
        let (covered, stride) =
            (builder.int_by(IntOp::Sub, ty, distance, is_strict.into()), builder.constant(step.unsigned_abs()));
        let [last_pass, _] = builder.divide(Sign::Unsigned, ty, covered, stride);

        let mut conditions = vec![builder.compare(condition, ty, start, limit)];
        conditions.push(builder.compare_with(Condition::AT_MOST, Ty::I64, last_pass, Ty::I32.mask()));
        for range in &plan.ranges {
            let (Line { first, slope }, size) =
                (plan.inductions.line(builder, range.root), plan.inductions.line(builder, range.size).first);
            let [first, slope] = [first, slope].map(|word| narrowed(builder, range.ty, word));
            let first = builder.int_by(IntOp::Add, range.ty, first, range.least as u64);
            // In 64 bits nothing here can overflow, so if both ends are in range, so is all between them.
            let short_slope = narrowed(builder, Ty::I32, slope);
            let exact_slope = builder.unary(Op::SignExtend(Size::Four), Ty::I64, short_slope);
            if range.ty == Ty::I64 {
                conditions.push(builder.compare(Condition::Equal, Ty::I64, slope, exact_slope));
            }
            let travel = builder.int(IntOp::Mul, Ty::I64, last_pass, exact_slope);
            let last = builder.int(IntOp::Add, Ty::I64, first, travel);
            let rises = builder.facts(exact_slope).is_non_negative(64) && builder.facts(first).most <= Ty::I32.mask();
            let spread = (range.most - range.least) as u64;
            let corners: &[_] =
                if rises { &[(last, spread)] } else { &[(first, 0), (first, spread), (last, 0), (last, spread)] };
            for &(end, offset) in corners {
                let index = builder.int_by(IntOp::Add, Ty::I64, end, offset);
                let in_range = builder.compare(Condition::BELOW, Ty::I64, index, size);
                conditions.extend((!conditions.contains(&in_range)).then_some(in_range));
            }
        }
        let passes = builder.int_by(IntOp::Add, ty, last_pass, 1);
        let whole = builder.int_by(IntOp::And, ty, passes, !(plan.factor as u64 - 1));
        let travel = builder.int_by(IntOp::Mul, ty, whole, step as u64);
        let end = builder.int(IntOp::Add, ty, start, travel);
        conditions.into_iter().fold(end, |end, holds| builder.select(ty, holds, end, start))
    }
}

fn counter(inductions: &Inductions, test: Node, first_parameter: usize) -> Option<Counter> {
    let Node { op: Op::Compare(condition, ty @ (Ty::I32 | Ty::I64)), args: [a, b, _], .. } = test else { return None };
    let (parameter, condition, limit) =
        if inductions.is_invariant(a) { (b, condition.swapped(), a) } else { (a, condition, b) };
    let step = sign_extend(inductions.constant_step(parameter)?, ty.width());
    let approaches = match condition {
        Condition::Less(_) | Condition::LessOrEqual(_) => step > 0,
        Condition::Greater(_) | Condition::GreaterOrEqual(_) => step < 0,
        Condition::NotEqual => step.unsigned_abs() == 1,
        Condition::Equal => false,
    };
    let position = parameter.index() - first_parameter;
    let is_regular = approaches && inductions.is_invariant(limit) && inductions.node(parameter)?.ty == ty;
    is_regular.then_some(Counter { parameter, position, ty, condition, limit, step })
}

/// The ranges that cover the regular indices, and the instructions all of whose checks they cover.
fn ranges(inductions: &Inductions, checks: &[IndexCheck]) -> (Vec<Range>, Vec<Path>) {
    let regular = |check: &IndexCheck| inductions.as_index(check.index).filter(|_| inductions.is_invariant(check.size));
    let irregular: Vec<&Path> =
        checks.iter().filter(|check| regular(check).is_none()).map(|check| &check.path).collect();
    let (mut ranges, mut waived) = (Vec::<Range>::new(), Vec::new());
    for check in checks.iter().filter(|check| !irregular.contains(&&check.path)) {
        let Some((root, ty, offset)) = regular(check) else { continue };
        match ranges.iter_mut().find(|range| (range.root, range.ty, range.size) == (root, ty, check.size)) {
            Some(range) => (range.least, range.most) = (range.least.min(offset), range.most.max(offset)),
            None => ranges.push(Range { root, ty, size: check.size, least: offset, most: offset }),
        }
        waived.push(check.path.clone());
    }
    (ranges, waived)
}
