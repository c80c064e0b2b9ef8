//! Reads the machine code that ran: the CPU must have each instruction, and the programs must reach each pattern of
//! instruction selection. What an instruction needs comes from the disassembler's tables, not from the back end's.

use std::hash::BuildHasher;
use std::slice;

use iced_x86::{CpuidFeature, Decoder, DecoderOptions, Instruction, Mnemonic, OpKind, Register};
use rustc_hash::{FxBuildHasher, FxHashMap};
use stackc_jit::machine::{Cpu, Feature, Machine, vector_instructions};

/// One program in so many also runs on a CPU that lacks some extensions.
const LESSER_CPU_SAMPLE: u64 = 4;

/// The scalar patterns, as mnemonics and the shapes in which each is selected. An operand is a register `r`, an immediate
/// `i`, a place `s` in the frame or the constant pool, or other memory `m`.
const SCALAR_PATTERNS: &[(Feature, &str, &str)] = &[
    (Feature::Baseline, "add and or xor", "rr ri rm rs mr mi"),
    (Feature::Baseline, "sub", "rr rm rs mr"),
    (Feature::Baseline, "imul", "rr rri rm rs r m"),
    (Feature::Baseline, "mul div idiv", "r m s"),
    (Feature::Baseline, "cmp", "rr ri rm rs"),
    (Feature::Baseline, "test", "rr ri mr"),
    (Feature::Baseline, "adc sbb", "ri"),
    (Feature::Baseline, "lea", "rm rs"),
    (Feature::Baseline, "mov", "rr ri rm rs mr mi sr si"),
    (Feature::Baseline, "movzx movsx movsxd bsf bsr", "rr rm"),
    (Feature::Baseline, "shl shr sar ror", "rr ri"),
    (Feature::Baseline, "rol xchg", "rr"),
    (Feature::Baseline, "neg not bswap", "r"),
    (Feature::Baseline, "sete setne setb setbe seta setae setl setle setg setge", "r"),
    (Feature::Baseline, "cmove cmovne cmovb cmovbe cmova cmovae cmovl cmovle cmovg cmovge", "rr"),
    (Feature::Baseline, "je jne jb jbe ja jae jl jle jg jge", "i"),
    (Feature::Baseline, "jmp", "i m"),
    (Feature::Baseline, "push pop", "s"),
    (Feature::Baseline, "addss subss mulss divss minss maxss ucomiss", "rr rm rs"),
    (Feature::Baseline, "addsd subsd mulsd divsd minsd maxsd ucomisd", "rr rm rs"),
    (Feature::Baseline, "cmpss cmpsd", "rri rmi"),
    (Feature::Baseline, "movss movsd", "rm mr"),
    (Feature::Baseline, "sqrtss sqrtsd andps xorps movd movq", "rr"),
    (Feature::Baseline, "cvtsi2ss cvtsi2sd cvttsd2si cvtss2sd cvtsd2ss", "rr"),
    (Feature::Popcnt, "popcnt", "rr rm"),
    (Feature::Lzcnt, "lzcnt", "rr rm"),
    (Feature::Sse42, "crc32", "rr rm"),
    (Feature::Bmi1, "tzcnt", "rr rm"),
    (Feature::Bmi1, "blsr blsi", "rr"),
    (Feature::Bmi1, "andn", "rrr rrm"),
    (Feature::Bmi2, "pdep pext mulx", "rrr rrm"),
    (Feature::Bmi2, "shlx shrx sarx bzhi", "rrr rmr"),
    (Feature::Bmi2, "rorx", "rri rmi"),
    (Feature::Avx, "vaddss vsubss vmulss vdivss vminss vmaxss", "rrr rrm"),
    (Feature::Avx, "vaddsd vsubsd vmulsd vdivsd vminsd vmaxsd", "rrr rrm"),
    (Feature::Avx, "vandps vxorps", "rrr"),
    (Feature::Avx, "roundss roundsd", "rri"),
    // A function with 256-bit code has its own form of each instruction on Reals.
    (Feature::Avx2, "vcvtsi2ss vcvtsi2sd vcvtss2sd vcvtsd2ss vsqrtss vsqrtsd", "rrr"),
    (Feature::Avx2, "vcmpss vcmpsd vroundss vroundsd", "rrri"),
    (Feature::Avx2, "vucomiss vucomisd vcvttsd2si vmovdqa", "rr"),
    (Feature::Avx2, "vmovss vmovsd vmovdqu", "rm mr sr"),
];

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Form {
    mnemonic: Mnemonic,
    operands: [Option<char>; 4],
}

#[derive(Default)]
pub struct Instructions(FxHashMap<Form, u64>);

/// For some programs, this CPU without about a quarter of its extensions, as an old model or a hypervisor has it.
pub fn lesser_cpu(title: &str) -> Option<Cpu> {
    let mut rng = fastrand::Rng::with_seed(FxBuildHasher.hash_one(title));
    let is_sampled = rng.u64(..LESSER_CPU_SAMPLE) == 0;
    let lacking = Feature::EXTENSIONS.iter().filter(|_| rng.u32(..4) == 0);
    is_sampled.then(|| lacking.fold(Cpu::detect(), |cpu, &feature| cpu.without(feature)))
}

impl Instructions {
    pub fn inspect(&mut self, machine: &Machine, cpu: Cpu) -> Result<(), String> {
        for symbol in machine.symbols() {
            // SAFETY: the machine keeps a function's code readable and unchanged while it is loaded.
            let code = unsafe { slice::from_raw_parts(symbol.address as *const u8, symbol.size) };
            for instruction in Decoder::new(64, code, DecoderOptions::NONE) {
                if instruction.is_invalid() || !instruction.cpuid_features().iter().all(|&needed| offers(cpu, needed)) {
                    return Err(format!("an instruction that the CPU lacks\n{:?} for {cpu:?}", instruction.code()));
                }
                *self.0.entry(Form::of(&instruction)).or_default() += 1;
            }
        }
        Ok(())
    }

    /// Each pattern that this CPU can be given, and how often it was.
    pub fn counts(&self) -> Vec<(String, u64)> {
        let reached: Vec<_> = self.0.iter().map(|(form, &count)| (form.name(), form.shape(), count)).collect();
        let count = |mnemonic: &str, fits: &dyn Fn(&str) -> bool| {
            reached.iter().filter(|(name, shape, _)| name == mnemonic && fits(shape)).map(|(.., count)| count).sum()
        };
        let mut counts = Vec::new();
        for (_, mnemonics, shapes) in SCALAR_PATTERNS.iter().filter(|(feature, ..)| Cpu::detect().has(*feature)) {
            for (mnemonic, shape) in mnemonics.split(' ').flat_map(|it| shapes.split(' ').map(move |shape| (it, shape)))
            {
                counts.push((format!("instruction {mnemonic} {shape}"), count(mnemonic, &|own| own == shape)));
            }
        }
        for (mnemonic, has_immediate) in vector_instructions(Cpu::detect()) {
            let goal = format!("instruction {mnemonic}{}", if has_immediate { " with an immediate" } else { "" });
            counts.push((goal, count(mnemonic, &|shape| shape.ends_with('i') == has_immediate)));
        }
        counts
    }
}

fn offers(cpu: Cpu, needed: CpuidFeature) -> bool {
    use CpuidFeature::*;
    cpu.has(match needed {
        INTEL8086 | INTEL186 | INTEL386 | INTEL486 | X64 | CMOV | MULTIBYTENOP | SSE | SSE2 => Feature::Baseline,
        BMI1 => Feature::Bmi1,
        BMI2 => Feature::Bmi2,
        LZCNT => Feature::Lzcnt,
        POPCNT => Feature::Popcnt,
        SSE4_2 => Feature::Sse42,
        // Every CPU with AVX has SSE4.1.
        AVX | SSE4_1 => Feature::Avx,
        AVX2 => Feature::Avx2,
        AES => Feature::Aes,
        SHA => Feature::Sha,
        PCLMULQDQ => Feature::Pclmul,
        VPCLMULQDQ => Feature::Vpclmul,
        _ => return false,
    })
}

impl Form {
    fn of(instruction: &Instruction) -> Self {
        let letter = |operand| match instruction.op_kind(operand) {
            OpKind::Register => 'r',
            OpKind::Memory if matches!(instruction.memory_base(), Register::RSP | Register::RIP) => 's',
            OpKind::Memory => 'm',
            _ => 'i',
        };
        let operands = [0, 1, 2, 3].map(|operand| (operand < instruction.op_count()).then(|| letter(operand)));
        Self { mnemonic: instruction.mnemonic(), operands }
    }

    fn name(self) -> String {
        format!("{:?}", self.mnemonic).to_lowercase()
    }

    fn shape(self) -> String {
        self.operands.into_iter().flatten().collect()
    }
}
