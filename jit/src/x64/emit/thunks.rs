//! The ways into and out of compiled code.

use dynasmrt::{DynasmApi, DynasmLabelApi};

use super::Emitter;
use super::asm::asm;
use crate::lir::Symbol;
use crate::runtime::{CFrame, Context};
use crate::x64::object::Note;
use crate::x64::register::{Register, Registers};

const CALLER_STACK: i32 = Context::CALLER_STACK as i32;

impl Emitter {
    pub(super) fn emit_thunks(&mut self) {
        self.object.thunks.enter = self.offset();
        self.enter();
        self.unwinder();
        self.object.thunks.call_c = self.offset();
        self.call_c();
    }

    /// A System V function of six argument words and the function to pass them to, which it runs on the machine's stack.
    fn enter(&mut self) {
        Registers::CALLEE_SAVED.iter().for_each(|register| asm!(self.asm; push Rq(register.code())));
        let target = 8 * (Registers::CALLEE_SAVED.len() as i32 + 1);
        self.load_address(Register::RAX.code(), Symbol::Context);
        asm!(self.asm
            ; mov r10, [rsp + target]
            ; mov [rax + CALLER_STACK], rsp
            ; mov rsp, [rax + Context::STACK_TOP as i32]
            ; call r10
        );
        self.return_to_caller();
    }

    /// What a failed check calls. It leaves the registers in the context, and returns from `enter`.
    fn unwinder(&mut self) {
        self.note(|| Note::Label("fault".to_owned()));
        asm!(self.asm; =>self.unwind; push rax);
        self.load_address(Register::RAX.code(), Symbol::Context);
        let place = |register: Register| (Context::REGISTERS + register.index() * 8) as i32;
        asm!(self.asm; pop QWORD [rax + place(Register::RAX)]; pop QWORD [rax + Context::TRAP_RETURN as i32]);
        for register in ((Registers::GENERAL | Register::RSP) - Register::RAX).iter() {
            asm!(self.asm; mov [rax + place(register)], Rq(register.code()));
        }
        self.return_to_caller();
    }

    fn return_to_caller(&mut self) {
        self.load_address(Register::RCX.code(), Symbol::Context);
        asm!(self.asm; mov rsp, [rcx + CALLER_STACK]);
        let saved: Vec<Register> = Registers::CALLEE_SAVED.iter().collect();
        saved.iter().rev().for_each(|register| asm!(self.asm; pop Rq(register.code())));
        asm!(self.asm; ret);
    }

    /// A System V function that calls a C function as a [`CFrame`] describes, and gives its `rax` and `xmm0`.
    fn call_c(&mut self) {
        let (next, pushed) = (self.local_label(), self.local_label());
        asm!(self.asm
            ; push rbp
            ; mov rbp, rsp
            ; mov r10, rdi
            ; mov rcx, [r10 + CFrame::STACK_COUNT as i32]
            ; mov rsi, [r10 + CFrame::STACK as i32]
            ; =>next
            ; sub rcx, BYTE 1
            ; jb BYTE =>pushed
            ; push QWORD [rsi + rcx * 8]
            ; jmp BYTE =>next
            ; =>pushed
        );
        for (slot, register) in Register::ARGUMENTS.into_iter().enumerate() {
            asm!(self.asm; mov Rq(register.code()), [r10 + (CFrame::WORDS + slot * 8) as i32]);
        }
        for register in 0..CFrame::REAL_COUNT {
            asm!(self.asm; movsd Rx(register as u8), [r10 + (CFrame::REALS + register * 8) as i32]);
        }
        // A variadic function learns from `al` how many SSE registers may hold arguments.
        asm!(self.asm
            ; mov eax, CFrame::REAL_COUNT as i32
            ; call QWORD [r10 + CFrame::FUNCTION as i32]
            ; movq rdx, xmm0
            ; leave
            ; ret
        );
    }
}
