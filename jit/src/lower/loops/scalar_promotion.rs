//! Scalar promotion: elements at a loop-invariant address, such as the state of a generator, are kept in registers.
//!
//! An innermost loop carries them as parameters. It still stores them, so the buffer is right whenever a fault or
//! other code looks at it.

use stackc_lang::entity::Run;
use stackc_lang::ir::{BlockId, Type};

use super::induction::Inductions;
use super::versioning::MAX_NODES;
use super::{Iteration, Variable};
use crate::lir::{Access, Condition, IntOp, Region, Symbol, Ty, Value};
use crate::lower::instructions::arrays::Element;
use crate::lower::{Lowering, word_facts};
use crate::optimise::{Edge, Rule};

/// More would take registers from the loop's own work.
const MAX_PROMOTED: usize = 8;

/// A promoted element, and an address that is safe to load from even if its index is out of range.
pub struct PromotedElement {
    element: Element,
    address: Value,
}

impl Lowering<'_> {
    /// For an innermost loop that is not versioned, and has just been lowered: the elements to promote, if it writes one.
    pub(super) fn plan_promotion(
        &self,
        variables: &[Variable],
        iteration: &Iteration,
    ) -> Option<(Inductions, Vec<Element>)> {
        let (builder, read) = (&self.builder, &self.elements_read[iteration.first_read..]);
        let parameters = builder.graph.blocks[builder.loop_header()?].parameters;
        let is_state = |element: &Element| {
            builder.is_loop_invariant(element.base)
                && builder.is_loop_invariant(element.scaled)
                && builder.is_loop_state(element.location(builder))
        };
        let is_small = builder.graph.nodes.len() - parameters.range().start <= MAX_NODES;
        if !builder.in_innermost_loop() || !is_small || !read.iter().any(is_state) {
            return None;
        }
        let initial = variables.iter().map(|variable| variable.initial).collect();
        let inductions = Inductions::of(&builder.graph, parameters, initial, builder.argument_values(iteration.back?));
        let elements = self.promotable_elements(&inductions, read);
        (!elements.is_empty()).then_some((inductions, elements))
    }

    /// The loaded elements at invariant addresses whose value is available at the latch, or is the loop's own state.
    pub(super) fn promotable_elements(&self, inductions: &Inductions, read: &[Element]) -> Vec<Element> {
        let is_fixed = |element: &&Element| {
            [element.base, element.index, element.scaled, element.size]
                .iter()
                .all(|&value| inductions.is_invariant(value))
        };
        let mut promoted = Vec::new();
        for &element in read.iter().filter(is_fixed) {
            let location = element.location(&self.builder);
            if !promoted.contains(&element)
                && (self.builder.forwarded_value(location).is_some() || self.builder.is_loop_state(location))
            {
                promoted.push(element);
            }
        }
        if promoted.len() > MAX_PROMOTED { Vec::new() } else { promoted }
    }

    /// Opens a loop with a further parameter for each element.
    pub(super) fn open_promoted_loop(
        &mut self,
        header: BlockId,
        latch: BlockId,
        variables: &[Variable],
        inductions: &mut Inductions,
        elements: &[Element],
    ) -> (Run<Value>, Vec<PromotedElement>) {
        let (promotions, values): (Vec<_>, Vec<_>) =
            elements.iter().map(|&element| self.load_in_preheader(inductions, element)).unzip();
        let parameters = self.open_loop(header, latch, &[variables, &values[..]].concat());
        self.builder.end_promotions();
        for (&PromotedElement { element, address }, value) in
            promotions.iter().zip(parameters.iter().skip(variables.len()))
        {
            self.builder.rules.note(Rule::PromoteScalar);
            self.builder.promote(element.location(&self.builder), element.bounds(), address, value);
        }
        (parameters, promotions)
    }

    pub(super) fn close_promoted_loop(&mut self, back: Option<Edge>, promotions: &[PromotedElement]) {
        let back = back.map(|back| {
            let values: Vec<Value> = promotions.iter().map(|promotion| self.read_promoted(promotion)).collect();
            self.builder.append_arguments(back, &values)
        });
        self.builder.end_promotions();
        self.builder.close_loop(back);
    }

    /// Loads an element speculatively in the preheader. If its index is out of range, this loads a word of the context
    /// instead, and the loop's bounds check faults before the value is used.
    fn load_in_preheader(&mut self, inductions: &mut Inductions, element: Element) -> (PromotedElement, Variable) {
        let builder = &mut self.builder;
        let [base, index, scaled, size] = [element.base, element.index, element.scaled, element.size]
            .map(|value| inductions.affine(builder, value).first);
        let Access { scale, offset, .. } = element.access(0);
        let start = builder.int_imm(IntOp::Mul, Ty::I64, scaled, scale.bytes() as u64);
        let distance = builder.int_imm(IntOp::Add, Ty::I64, start, offset as u64);
        let (place, dummy) = (builder.int(IntOp::Add, Ty::I64, base, distance), builder.address(Symbol::Context));
        let in_range = builder.compare(Condition::BELOW, Ty::I64, index, size);
        let promotion = PromotedElement {
            element: Element { base, index, scaled, size, ..element },
            address: builder.select(Ty::I64, in_range, place, dummy),
        };
        let ty = Type::Scalar(element.schema);
        let initial = self.read_promoted(&promotion);
        (promotion, Variable { ty, initial, initial_facts: word_facts(ty), assumed: word_facts(ty) })
    }

    fn read_promoted(&mut self, &PromotedElement { element, address }: &PromotedElement) -> Value {
        let location = element.location(&self.builder);
        let promoted = self.builder.promoted_value(location, element.bounds());
        let bits = promoted.or_else(|| self.builder.forwarded_value(location)).unwrap_or_else(|| {
            self.builder.observe();
            self.builder.load(
                Ty::of(element.schema),
                Access { region: Region::Machine, offset: 0, ..element.access(0) },
                address,
                Value::NONE,
            )
        });
        self.builder.in_class_of(Ty::of(element.schema), bits)
    }
}
