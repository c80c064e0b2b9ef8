//! Constants and inputs.

use std::sync::LazyLock;

use fastrand::Rng;
use stackc_lang::ir::Type;
use stackc_lang::scalar::{Kind, Scalar, ScalarSchema};

use super::Generator;
use crate::common::{edges, known, random};

static EDGES: LazyLock<[Vec<Scalar>; ScalarSchema::ALL.len()]> = LazyLock::new(|| ScalarSchema::ALL.map(edges));

fn edge(rng: &mut Rng, schema: ScalarSchema) -> Scalar {
    *rng.choice(&EDGES[schema as usize]).unwrap()
}

/// The bits of a Whole that is small, an edge, a power of two, a run of ones, or anything.
pub fn awkward_bits(rng: &mut Rng, schema: ScalarSchema) -> u128 {
    let place = |rng: &mut Rng| rng.u32(..schema.width());
    match rng.u32(..10) {
        0..3 => rng.u128(..10),
        3 => rng.i128(-9..70) as u128,
        4 | 5 => edge(rng, schema).signed_bits() as u128,
        6 => 1 << place(rng),
        7 => schema.mask() >> place(rng) << if rng.bool() { 0 } else { place(rng) },
        _ => random(rng, schema).bits(),
    }
}

impl Generator {
    pub(super) fn scalar(&mut self, schema: ScalarSchema) -> Scalar {
        match schema.kind() {
            Kind::Cond => self.rng.bool().into(),
            Kind::Real => match self.rng.u32(..3) {
                0 => edge(&mut self.rng, schema),
                1 => random(&mut self.rng, schema),
                _ => Scalar::from(f64::from(self.rng.i32(-4..9)) / 2.0).cast(schema),
            },
            _ if self.percent(self.style.focus) => {
                let favourite = self.style.constants[self.rng.usize(..self.style.constants.len())];
                Scalar::new(schema, favourite.wrapping_add_signed(self.pick(&[-1, 0, 0, 1])))
            }
            _ => Scalar::new(schema, awkward_bits(&mut self.rng, schema)),
        }
    }

    pub(super) fn literal(&mut self, value: Scalar) {
        self.emit(known(value));
    }

    pub(super) fn input(&mut self, schema: ScalarSchema) {
        let value = self.scalar(schema);
        self.literal(value);
        self.emit("input");
    }

    /// Values for a `#call` line. Some are equal or adjacent, which is where comparisons of two inputs go wrong.
    pub(super) fn arguments(&mut self, inputs: &[Type]) {
        let mut previous: Option<Scalar> = None;
        for schema in inputs.iter().map(|ty| ty.element()) {
            let argument = match previous.filter(|previous| previous.schema() == schema && self.percent(30)) {
                Some(near) if schema.is_whole() => {
                    Scalar::new(schema, near.bits().wrapping_add_signed(self.rng.i128(-1..=1)))
                }
                Some(same) => same,
                None => self.scalar(schema),
            };
            self.emit(argument);
            previous = Some(argument);
        }
    }

    /// Distinct keys for `case`: close enough for a jump table, or scattered.
    pub(super) fn keys(&mut self, schema: ScalarSchema) -> Vec<Scalar> {
        let base = if self.percent(60) { 0 } else { self.scalar(schema).bits().wrapping_sub(2) };
        let (dense, mut keys) = (self.percent(70), Vec::new());
        for _ in 0..self.pick(&[1, 2, 4, 7, 12]) {
            let key =
                if dense { Scalar::new(schema, base.wrapping_add(self.rng.u128(..9))) } else { self.scalar(schema) };
            if !keys.contains(&key) {
                keys.push(key);
            }
        }
        keys
    }
}
