//! Buffers, tables and Texts: allocation, slices, and access to one scalar or vector.

use stackc_lang::ir::{FieldOffset, Operand, Type};
use stackc_lang::runtime::MAX_BUFFER_SIZE;
use stackc_lang::scalar::ScalarSchema;
use stackc_lang::vector::VectorSchema;

use crate::lir::{Access, IntOp, Region, Service, Size, Symbol, Trap, Ty, Value};
use crate::lower::loops::vectorise::TouchKind;
use crate::lower::{Lowering, Parts, Words, each_of, is_wide, one, padded, part_type, word_type};
use crate::optimise::{Bounds, Builder, Facts, Location, Rule};
use crate::runtime::Header;

/// An array operand, without its owner.
#[derive(Clone, Copy)]
pub struct View {
    pub ty: Type,
    pub elements: Value,
    pub size: Value,
}

impl View {
    /// The alias class of the scalars at this offset in its elements.
    pub fn region(self, offset: FieldOffset) -> Region {
        match self.ty {
            Type::Vector(_) => unreachable!("a vector is no array"),
            Type::Text => Region::Text,
            Type::Buffer(schema) => Region::Elements(schema),
            Type::Records(record) => Region::Field(record.id, offset),
            Type::Scalar(_) => unreachable!("a scalar has no elements"),
        }
    }

    /// The largest scale of an address that divides its stride.
    pub fn scale(self) -> Size {
        Size::from_log2(self.ty.stride().trailing_zeros().into()).unwrap_or(Size::Eight)
    }
}

/// A scalar in an array, whose index has been checked.
#[derive(Clone, Copy, PartialEq)]
pub struct Element {
    pub schema: ScalarSchema,
    /// The access to it, or to its low half.
    pub first_word: Access,
    pub base: Value,
    pub index: Value,
    /// The index of the address: `index`, times the part of the stride that the scale leaves over.
    pub scaled: Value,
    pub size: Value,
}

impl Element {
    pub fn access(&self, half: i32) -> Access {
        Access { offset: self.first_word.offset + half * 8, ..self.first_word }
    }

    pub fn location(&self, builder: &Builder) -> Location {
        builder.locate(self.first_word, self.base, self.scaled)
    }

    pub fn bounds(&self) -> Bounds {
        Bounds { index: self.index, size: self.size }
    }
}

pub fn size_facts() -> Facts {
    Facts::between(0, MAX_BUFFER_SIZE as u64)
}

impl Lowering<'_> {
    pub(super) fn array(&mut self, array: Operand) -> View {
        let [_, elements, size, _] = self.parts(array);
        View { ty: self.frame.function.type_of(array), elements, size }
    }

    pub(super) fn new_buffer(&mut self, ty: Type, count: Operand) -> Parts {
        let ([schema, low, high], stride) = (self.tagged(count), self.builder.constant(ty.stride() as u64));
        let owner = self.fallible_service(Service::NewBuffer, &[schema, low, high, stride]);
        self.whole_allocation(owner, low)
    }

    /// Calls a service that gives a new array.
    pub(super) fn allocating_service(&mut self, service: Service, arguments: &[Value]) -> Parts {
        let owner = self.fallible_service(service, arguments);
        let size = self.builder.field(owner, Header::SIZE, size_facts());
        self.whole_allocation(owner, size)
    }

    pub(super) fn whole_allocation(&mut self, owner: Value, size: Value) -> Parts {
        padded([owner, self.builder.int_imm(IntOp::Add, Ty::I64, owner, Header::ELEMENTS as u64), size])
    }

    /// The result borrows the reference of its source.
    pub(super) fn slice(&mut self, array: Operand, start: Operand, count: Operand) -> Parts {
        let ([owner, ..], view) = (self.parts(array), self.array(array));
        let [start, count] = self.checked_range(start, count, view.size);
        self.note_touch(TouchKind::Slice);
        let distance = self.times(start, view.ty.stride());
        padded([owner, self.builder.int(IntOp::Add, Ty::I64, view.elements, distance), count])
    }

    pub(super) fn load(&mut self, array: Operand, index: Operand, offset: FieldOffset, schema: ScalarSchema) -> Words {
        let element = self.element(array, index, offset, schema, Trap::Index(self.schema(index)));
        if self.builder.in_loop() && !is_wide(schema) && !is_wide(self.schema(index)) {
            self.elements_read.push(element);
        }
        self.load_element(element)
    }

    pub(super) fn store(&mut self, buffer: Operand, index: Operand, offset: FieldOffset, value: Operand) {
        let element = self.element(buffer, index, offset, self.schema(value), Trap::Index(self.schema(index)));
        self.store_element(element, value);
    }

    pub(super) fn load_bytes(&mut self, array: Operand, index: Operand, schema: ScalarSchema) -> Words {
        let element = self.bytes(array, index, schema);
        self.load_element(element)
    }

    pub(super) fn store_bytes(&mut self, buffer: Operand, index: Operand, value: Operand) {
        let element = self.bytes(buffer, index, self.schema(value));
        self.store_element(element, value);
    }

    pub(super) fn load_lanes(&mut self, array: Operand, index: Operand, schema: VectorSchema) -> Parts {
        let (access, base, index) = self.lanes(array, index, schema);
        self.load_vector(schema, access, base, index)
    }

    pub(super) fn store_lanes(&mut self, buffer: Operand, index: Operand, schema: VectorSchema, value: Operand) {
        let ((access, base, index), parts) = (self.lanes(buffer, index, schema), self.parts(value));
        self.store_vector(parts, access, base, index);
    }

    /// The address of a vector in an array, after one test of its whole range.
    fn lanes(&mut self, array: Operand, index: Operand, schema: VectorSchema) -> (Access, Value, Value) {
        let view = self.array(array);
        let count = schema.size() / view.ty.stride();
        let index = self.checked_index(index, count as u64, view.size, Trap::Bytes(self.schema(index), count as u8));
        self.note_touch(TouchKind::Vector);
        let size = Ty::vector(schema.width).size();
        (Access { region: view.region(FieldOffset(0)), size, scale: view.scale(), offset: 0 }, view.elements, index)
    }

    /// Loads the parts of a vector, from the address of `access` on.
    pub(in crate::lower) fn load_vector(
        &mut self,
        schema: VectorSchema,
        access: Access,
        base: Value,
        index: Value,
    ) -> Parts {
        let (cpu, ty) = (self.environment.cpu, Type::Vector(schema));
        let part = word_type(part_type(cpu, ty));
        each_of(cpu, ty, |position| self.load_word(part, access.part(position, part.size()), base, index))
    }

    pub(in crate::lower) fn store_vector(&mut self, parts: Parts, access: Access, base: Value, index: Value) {
        for (position, part) in parts.into_iter().enumerate().filter(|(_, part)| part.is_some()) {
            let size = self.builder.graph.ty(part).slot_size();
            self.builder.store(access.part(position, size), base, index, part);
        }
    }

    fn bytes(&mut self, array: Operand, index: Operand, schema: ScalarSchema) -> Element {
        self.element(array, index, FieldOffset(0), schema, Trap::Bytes(self.schema(index), schema.size() as u8))
    }

    fn element(
        &mut self,
        array: Operand,
        index: Operand,
        offset: FieldOffset,
        schema: ScalarSchema,
        trap: Trap,
    ) -> Element {
        let view = self.array(array);
        let (stride, scale) = (view.ty.stride(), view.scale());
        let index = self.checked_index(index, schema.size().div_ceil(stride) as u64, view.size, trap);
        let scaled = self.times(index, stride / scale.bytes() as usize);
        let first_word = Access { region: view.region(offset), size: Size::of(schema), scale, offset: offset.0.into() };
        let element = Element { schema, first_word, base: view.elements, index, scaled, size: view.size };
        self.note_element(element, stride);
        element
    }

    fn load_element(&mut self, element: Element) -> Words {
        let (ty, promoted) = (Ty::of(element.schema), self.promoted(element));
        let mut half = |half| self.load_word(ty, element.access(half), element.base, element.scaled);
        let words = if is_wide(element.schema) { [half(0), half(1)] } else { one(promoted.unwrap_or_else(|| half(0))) };
        if element.schema == ScalarSchema::Cond {
            self.builder.refine(words[0], Facts::COND);
        }
        self.refine_by_table(element, words[0]);
        words
    }

    /// The value of an element that the loop carries in a register.
    fn promoted(&mut self, element: Element) -> Option<Value> {
        let builder = Some(&mut self.builder).filter(|builder| builder.has_promotions())?;
        let bits = builder.promoted_value(element.location(builder), element.bounds())?;
        builder.rules.note(Rule::ForwardLoad);
        Some(builder.in_class_of(Ty::of(element.schema), bits))
    }

    fn store_element(&mut self, element: Element, value: Operand) {
        let words = self.read(value);
        if let Some(vector) = self.builder.merge_halves(words) {
            return self.builder.store(
                Access { size: Size::Sixteen, ..element.access(0) },
                element.base,
                element.scaled,
                vector,
            );
        }
        for (half, word) in (0..).zip(words).filter(|(_, word)| word.is_some()) {
            self.builder.store(element.access(half), element.base, element.scaled, word);
        }
    }

    /// A load, which folds at a constant place in a constant array.
    pub(super) fn load_word(&mut self, ty: Ty, access: Access, base: Value, index: Value) -> Value {
        if let Some((Symbol::Elements(id), offset)) = self.builder.constant_address(access, base, index)
            && let Some(bytes) =
                self.environment.unit.arrays[id].bytes.get(offset..offset + access.size.bytes() as usize)
        {
            if ty.is_vector() {
                return self.builder.vector_constant(ty, bytes);
            }
            let bits = bytes.iter().rfold(0, |bits, &byte| bits << 8 | u64::from(byte));
            return if ty.is_real() { self.builder.real_constant(ty, bits) } else { self.builder.constant(bits) };
        }
        self.builder.load(ty, access, base, index)
    }

    /// A checked index or size, times a stride.
    pub(in crate::lower) fn times(&mut self, count: Value, stride: usize) -> Value {
        if stride == 1 { count } else { self.builder.int_imm(IntOp::Mul, Ty::I64, count, stride as u64) }
    }
}
