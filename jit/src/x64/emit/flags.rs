//! Instructions that set the flags and then read them.

use dynasmrt::{DynamicLabel, DynasmApi, DynasmLabelApi};

use super::asm::{Memory, Operand, asm, for_condition, on_operand, on_reals, on_registers, with_memory, with_operand};
use super::{Emission, Emitter, Placed};
use crate::lir::{Condition, IntOp, Sign, Size, Trap};
use crate::x64::inst::{EXTRA, LEFT, Right, Test, TestKind};
use crate::x64::object::Detail;

impl Emission<'_> {
    pub(super) fn set_flags(&mut self, placed: Placed, Test { kind, ty, .. }: Test) {
        let left = placed.register(LEFT);
        if let Right::Immediate(immediate) = placed.inst.right {
            return match kind {
                TestKind::Compare if immediate == 0 => on_registers!(self.out.asm, ty, test left, left),
                TestKind::Compare => on_registers!(self.out.asm, ty, cmp left; immediate),
                TestKind::Bits => on_registers!(self.out.asm, ty, test left; immediate),
            };
        }
        let (right, asm) = (self.right(placed), &mut self.out.asm);
        match kind {
            TestKind::Compare if ty.is_real() => on_reals!(asm, ty, ucomiss ucomisd left; right),
            TestKind::Compare => on_operand!(asm, ty, cmp left; right),
            TestKind::Bits if ty.width() == 32 => with_operand!(asm, right, [test] Rd DWORD [, Rd(left)]),
            TestKind::Bits => with_operand!(asm, right, [test] Rq QWORD [, Rq(left)]),
        }
    }

    pub(super) fn set(&mut self, placed: Placed, test: Test) {
        let to = placed.result();
        // Clearing first spares the extension, and the wait for the register's old value.
        let is_read = placed.assignment.operands.contains(&Some(placed.assignment.results[0]));
        if !is_read {
            asm!(self.out.asm; xor Rd(to), Rd(to));
        }
        self.set_flags(placed, test);
        macro_rules! set {
            ($op:ident) => { asm!(self.out.asm; $op Rb(to)) };
        }
        for_condition!(test.condition, set, sete setne setb setbe seta setae setl setle setg setge);
        if is_read {
            asm!(self.out.asm; movzx Rd(to), Rb(to));
        }
    }

    pub(super) fn select(&mut self, placed: Placed, test: Test) {
        self.set_flags(placed, test);
        let (ty, to, [then, otherwise]) = (placed.inst.ty, placed.result(), EXTRA.map(|role| placed.register(role)));
        let (condition, chosen, kept) =
            if to == then { (test.condition.negated(), otherwise, then) } else { (test.condition, then, otherwise) };
        self.out.move_general(ty, to, kept);
        macro_rules! choose {
            ($op:ident) => { on_registers!(self.out.asm, ty, $op to, chosen) };
        }
        for_condition!(condition, choose, cmove cmovne cmovb cmovbe cmova cmovae cmovl cmovle cmovg cmovge);
    }

    pub(super) fn carry(&mut self, placed: Placed, op: IntOp, test: Test) {
        self.set_flags(placed, test);
        let (ty, to) = (placed.inst.ty, placed.result());
        self.out.move_general(ty, to, placed.register(EXTRA[0]));
        if op == IntOp::Add {
            on_registers!(self.out.asm, ty, adc to; BYTE 0)
        } else {
            on_registers!(self.out.asm, ty, sbb to; BYTE 0)
        }
    }

    pub(super) fn check(&mut self, placed: Placed, test: Test, trap: Trap) {
        let details = EXTRA.map(|role| {
            let value = placed.inst.operands[role];
            match (placed.assignment.operands[role], self.graph.constant(value)) {
                (_, Some(bits)) => Detail::Constant(bits),
                (Some(register), _) => Detail::Register(register.code()),
                (None, _) => Detail::Stack(self.slot_offset(value)),
            }
        });
        self.needs_entry = true;
        let stub = self.out.stub(trap, placed.inst.site, details);
        self.set_flags(placed, test);
        self.out.jump_if(test.condition.negated(), stub, false);
    }
}

impl Emitter {
    pub(super) fn jump_if(&mut self, condition: Condition, label: DynamicLabel, short: bool) {
        macro_rules! jump {
            ($op:ident) => { if short { asm!(self.asm; $op BYTE =>label) } else { asm!(self.asm; $op =>label) } };
        }
        for_condition!(condition, jump, je jne jb jbe ja jae jl jle jg jge);
    }
}
