//! Registers for the operands and results of one instruction.

use stackc_lang::entity::Entity;

use super::{Assignment, Location, Move, Scan};
use crate::lir::{Op, Value};
use crate::x64::inst::{Inst, LEFT, Need, OPERANDS, Opcode, Overlap, Position, RIGHT};
use crate::x64::register::{Register, Registers};

/// Added to the distance of a use that lies beyond the current loop.
const BEYOND_LOOP: usize = 1 << 32;

impl Scan<'_> {
    pub(super) fn assign(&mut self, position: Position) {
        self.position = position;
        let (mut results, mut operands) = (Register::RESULTS, [None; OPERANDS]);
        match self.code.insts[position].opcode {
            Opcode::Jump | Opcode::Stop => {}
            Opcode::Call(_) => self.assign_call(position),
            Opcode::Return => self.place_operands(position, &Register::RESULTS),
            _ => {
                let inst = self.oriented(position);
                operands = self.assign_operands(&inst);
                results = self.assign_results(&inst, operands);
            }
        }
        let moves = self.with.allocation.moves.add(self.with.pending.drain(..));
        self.with.allocation.assignments.push(Assignment { moves, results, operands });
    }

    fn assign_call(&mut self, position: Position) {
        self.with.allocation.needs_frame[self.block] = true;
        self.position = Position::new(position.index() + 1);
        let state = self.with.file.state;
        for (register, value) in state.contents() {
            if state.dirty.contains(register) && self.is_live(value) {
                self.store(register, value, position);
            }
        }
        self.place_operands(position, &Register::ARGUMENTS);
        state.occupied.iter().for_each(|register| self.with.file.state.free(register));
        self.define_all(self.code.insts[position].results, Register::RESULTS);
    }

    fn place_operands(&mut self, position: Position, registers: &[Register]) {
        for (role, value) in self.code.insts[position].reads() {
            let from = self.locate(value, position);
            self.with.resolver.add(Location::Register(registers[role]), from);
        }
        self.with.resolver.resolve(None, &mut self.with.pending);
    }

    /// The instruction, with its operands exchanged if that lets it read one from memory.
    fn oriented(&mut self, position: Position) -> Inst {
        let (inst, file) = (&mut self.code.insts[position], &self.with.file);
        if inst.commutes() && file.find(inst.operands[LEFT]).is_none() && file.find(inst.operands[RIGHT]).is_some() {
            inst.operands.swap(LEFT, RIGHT);
        }
        *inst
    }

    fn assign_operands(&mut self, inst: &Inst) -> [Option<Register>; OPERANDS] {
        let (position, clobbers) = (self.position, inst.clobbers());
        if !clobbers.is_empty() {
            self.vacate(inst, clobbers);
        }
        let mut operands = [None; OPERANDS];
        let (mut pinned, mut complete) = (clobbers, true);
        for (role, value) in inst.reads() {
            operands[role] = self.with.file.find(value);
            pinned |= operands[role];
            complete &= operands[role].is_some();
        }
        for (role, value) in inst.reads().take(if complete { 0 } else { OPERANDS }) {
            operands[role] = self.with.file.find(value);
            if operands[role].is_none() && self.should_load(inst.need(role), value, pinned) {
                let register = self.take_register(value, Registers::holding(self.graph.ty(value)) - pinned, None);
                let from = self.locate(value, position);
                self.with.pending.push(Move::Copy { to: Location::Register(register), from });
                self.with.file.put(register, value, false);
                operands[role] = Some(register);
                pinned |= register;
            } else if operands[role].is_none() {
                self.locate(value, position);
            }
        }
        operands
    }

    fn should_load(&mut self, need: Need, value: Value, pinned: Registers) -> bool {
        let node = self.graph.nodes[value];
        let has_room = !(Registers::holding(node.ty) - self.with.file.state.occupied - pinned).is_empty();
        match (need, node.op) {
            (Need::Register, _) | (_, Op::Address(_)) => true,
            (Need::Anywhere, _) => false,
            (Need::RegisterOrMemory, Op::Constant(_)) => has_room && !node.ty.is_real(),
            (Need::RegisterOrMemory, _) => {
                has_room && self.with.liveness.use_count(value) > 1 && self.with.open_loops.is_empty()
            }
        }
    }

    /// Empties the registers that an instruction overwrites. A `LEFT` that nothing else reads may stay.
    fn vacate(&mut self, inst: &Inst, clobbers: Registers) {
        for register in (clobbers & self.with.file.state.occupied).iter() {
            let value = self.with.file.state.value_in(register);
            if value == inst.operands[LEFT] && self.with.liveness.use_count(value) == 1 && !self.is_invariant(value) {
                continue;
            }
            let (dirty, free) =
                (self.with.file.state.dirty.contains(register), self.free_among(Registers::GENERAL - clobbers));
            match free {
                Some(refuge) => {
                    self.with
                        .pending
                        .push(Move::Copy { to: Location::Register(refuge), from: Location::Register(register) });
                    self.with.file.state.free(register);
                    self.with.file.put(refuge, value, dirty);
                }
                None => self.evict(register),
            }
        }
    }

    fn assign_results(&mut self, inst: &Inst, operands: [Option<Register>; OPERANDS]) -> [Register; 2] {
        let position = self.position;
        self.position = Position::new(position.index() + 1);
        let (mut read, clobbers) = (Registers::NONE, inst.clobbers());
        for (role, value) in inst.reads() {
            let Some(register) = operands[role] else { continue };
            read |= register;
            if !self.is_live(value) || clobbers.contains(register) {
                self.with.file.state.free(register);
            }
        }
        if inst.has_fixed_results() {
            self.define_all(inst.results, Register::RESULTS);
            return Register::RESULTS;
        }
        let mut results = Register::RESULTS;
        if !inst.results[0].is_some() && inst.opcode != Opcode::Table {
            return results;
        }
        let mut barred = match inst.overlap() {
            Overlap::Any => Registers::NONE,
            Overlap::Left if inst.commutes() => read - operands[LEFT] - operands[RIGHT],
            Overlap::Left => read - operands[LEFT],
            Overlap::None => read,
        };
        barred |= if matches!(inst.opcode, Opcode::ShiftByCl(_)) { clobbers } else { Registers::NONE };
        // An operand that lives on must stay where the instruction reads it.
        barred |= read & self.with.file.state.occupied;
        let vacant = |role: usize| operands[role].filter(|&register| !self.with.file.state.occupied.contains(register));
        let favourite = vacant(inst.favourite()).or_else(|| vacant(RIGHT));
        self.position = position;
        for (result, value) in results.iter_mut().zip(inst.results).take(1 + usize::from(inst.results[1].is_some())) {
            *result = self.take_register(value, Registers::holding(self.graph.ty(value)) - barred, favourite);
            barred |= *result;
        }
        self.with.file.used |= results[0];
        self.position = Position::new(position.index() + 1);
        self.define_all(inst.results, results);
        results
    }

    #[inline]
    fn define_all(&mut self, values: [Value; 2], registers: [Register; 2]) {
        for (value, register) in values.into_iter().zip(registers).filter(|(value, _)| value.is_some()) {
            self.with.file.used |= register;
            if self.is_live(value) {
                self.with.file.put(register, value, true);
                self.with.hints.wish(value, register);
            }
        }
    }

    /// One of `allowed` for a value: its hint, the `favourite`, any free one, or else one that is emptied for it.
    #[inline]
    fn take_register(&mut self, value: Value, allowed: Registers, favourite: Option<Register>) -> Register {
        self.free_for(value, allowed, favourite).unwrap_or_else(|| {
            let register = self.least_needed(allowed);
            self.evict(register);
            register
        })
    }

    #[inline]
    pub(super) fn free_for(&self, value: Value, allowed: Registers, favourite: Option<Register>) -> Option<Register> {
        let free = allowed - self.with.file.state.occupied;
        let kept =
            self.with.open_loops.last().filter(|_| self.is_invariant(value)).and_then(|open| open.header.find(value));
        [kept, self.with.hints.get(value), favourite]
            .into_iter()
            .flatten()
            .find(|&register| free.contains(register))
            .or_else(|| self.free_among(allowed))
    }

    /// Stays away from the registers that the current loop has other plans for, and from those that Rust would need saved.
    #[inline]
    fn free_among(&self, allowed: Registers) -> Option<Register> {
        let planned = self.with.open_loops.last().map_or(Registers::NONE, |open| open.header.occupied | open.clobbers);
        (allowed - self.with.file.state.occupied)
            .rather_without(planned)
            .rather_without(Registers::CALLEE_SAVED)
            .first()
    }

    /// The one of these occupied registers whose value is used last.
    pub(super) fn least_needed(&mut self, among: Registers) -> Register {
        let distance = |register: &Register| {
            let distance = self.distance(self.with.file.state.value_in(*register));
            // A value that is at home already leaves for free.
            if self.with.file.state.dirty.contains(*register) { distance } else { distance.saturating_mul(2) }
        };
        among.iter().max_by_key(distance).expect("no instruction needs all the registers at once")
    }

    fn distance(&mut self, value: Value) -> usize {
        let next = self.with.liveness.next_use(value, self.block, self.position);
        let ahead = |position: Position| position.index() + 1 - self.position.index();
        let Some(open) = self.with.open_loops.last() else { return next.map_or(usize::MAX, ahead) };
        let previous = self.with.liveness.previous_use(value);
        match next {
            Some(next) if next <= open.last => ahead(next),
            _ if previous >= open.first && self.is_kept(value) => {
                ahead(open.last) + previous.index() - open.first.index()
            }
            _ => BEYOND_LOOP + next.map_or(BEYOND_LOOP, ahead),
        }
    }

    fn evict(&mut self, register: Register) {
        let value = self.with.file.state.value_in(register);
        if self.with.file.state.dirty.contains(register) {
            self.store(register, value, self.position);
        }
        self.with.file.state.free(register);
    }

    fn store(&mut self, register: Register, value: Value, position: Position) {
        let to = self.home(value, self.block, position);
        self.with.pending.push(Move::Copy { to, from: Location::Register(register) });
    }

    /// Where a value is to be read from now.
    fn locate(&mut self, value: Value, position: Position) -> Location {
        self.with.file.find(value).map_or_else(|| self.home(value, self.block, position), Location::Register)
    }

    /// Whether the value is used again, or must be in its register again for the next pass of the loop.
    #[inline]
    pub(super) fn is_live(&mut self, value: Value) -> bool {
        self.with.liveness.next_use(value, self.block, self.position).is_some() || self.is_kept(value)
    }

    #[inline]
    fn is_kept(&self, value: Value) -> bool {
        self.is_invariant(value) && self.with.open_loops.last().is_some_and(|open| open.header.find(value).is_some())
    }

    /// Whether the value was made before the current loop.
    #[inline]
    fn is_invariant(&self, value: Value) -> bool {
        self.with.open_loops.last().is_some_and(|open| self.with.liveness.born(value) < open.first)
    }
}
