//! Writes a random program from a seed.
//!
//! Most code comes from [`templates`], whose holes are filled in [`fill`]. Each program favours a few schemas, constants
//! and kinds of template, so that its parts meet: a value is compared with the bound that it was just masked to.

mod arrays;
mod drill;
mod exits;
mod fill;
mod functions;
mod literals;
mod origins;
mod shuffles;
mod statements;
mod sweep;
mod templates;
mod vary;
mod vectors;

use std::fmt::{self, Display, Write};
use std::ops::Range;

use fastrand::Rng;
use stackc_lang::ir::Type;
use stackc_lang::scalar::{Kind, ScalarSchema};
use stackc_lang::vector::VectorSchema;

use crate::role::Role;
use crate::search::{Part, Program};
use exits::Exits;
use functions::Function;
use templates::Family;

/// One program in so many is a sweep.
const SWEEP_PERIOD: u64 = 8;
/// How many of the others in 100 are about the origins of buffers, and how many of the rest are drills.
const ORIGINS_SHARE: u32 = 6;
const DRILL_SHARE: u32 = 50;

pub fn generate(seed: u64) -> Program<Role> {
    // Sweeps and other programs are numbered apart.
    let is_sweep = seed % SWEEP_PERIOD == SWEEP_PERIOD - 1;
    let mut rng = Rng::with_seed(if is_sweep { !(seed / SWEEP_PERIOD) } else { seed - seed / SWEEP_PERIOD });
    let mut generator = Generator {
        style: Style::new(&mut rng),
        rng,
        program: Program::new(String::new()),
        scope: Vec::new(),
        repeatable: Vec::new(),
        functions: Vec::new(),
        exits: Exits::default(),
        names: 0,
        indent: 0,
        depth: 0,
        room: 0,
        passes: 1,
        work: 0,
    };
    generator.emit(format_args!("# program {seed}"));
    generator.new_line();
    generator.define_record();
    generator.use_vector_modules();
    if is_sweep {
        generator.sweep()
    } else if generator.percent(ORIGINS_SHARE) {
        generator.origins()
    } else if generator.percent(DRILL_SHARE) {
        generator.drill()
    } else {
        generator.whole_program()
    }
    generator.program
}

struct Generator {
    rng: Rng,
    style: Style,
    program: Program<Role>,
    scope: Vec<Variable>,
    /// Earlier expressions whose names are still in scope. Repeating them gives value numbering something to find.
    repeatable: Vec<(ScalarSchema, Range<usize>)>,
    functions: Vec<Function>,
    exits: Exits,
    names: u32,
    indent: usize,
    /// How many more levels the current expression may have.
    depth: u32,
    /// How many more statements the current function may have.
    room: u32,
    /// The most times that the current place runs in one call of its function.
    passes: u32,
    /// The most loop passes and calls in one call of the current function, so far.
    work: u32,
}

/// The most passes of any one place, and about the most work for one call.
const MAX_PASSES: u32 = 512;

/// What one program favours.
struct Style {
    schemas: Vec<ScalarSchema>,
    vectors: Vec<VectorSchema>,
    constants: Vec<u128>,
    /// Those of its record.
    fields: Vec<ScalarSchema>,
    /// Indexed by [`Family`].
    weights: [u32; Family::COUNT],
    /// The chance in 100 of a template that may well fault.
    risk: u32,
    /// The chance in 100 that a Whole is one of `constants`, or next to one.
    focus: u32,
    /// The chance in 100 that a test of its inputs interrupts an idiom.
    interruptions: u32,
    /// The chance in 100 that a buffer is shared in part, and not as a whole.
    views: u32,
    /// Whether values are printed as they leave scope. Otherwise they go into a checksum, which needs no calls.
    prints: bool,
}

impl Style {
    const MAX_WEIGHT: u32 = 3;

    fn new(rng: &mut Rng) -> Self {
        let usual = [ScalarSchema::Int32, ScalarSchema::Nat32, ScalarSchema::Nat64, ScalarSchema::Int64];
        let mut schemas = vec![rng.choice(ScalarSchema::wholes().chain(usual).collect::<Vec<_>>()).unwrap()];
        schemas.extend((0..rng.u32(..4)).map(|_| rng.choice(ScalarSchema::ALL).unwrap()));
        let mut weights = std::array::from_fn(|_| rng.choice([0, 1, 1, 1, Self::MAX_WEIGHT]).unwrap());
        // Checking a module takes time, so few programs use one.
        weights[Family::Files as usize] = if rng.u32(..6) == 0 { Self::MAX_WEIGHT } else { 0 };
        Self {
            constants: (0..3).map(|_| literals::awkward_bits(rng, schemas[0])).collect(),
            schemas,
            vectors: vectors::favourites(rng),
            fields: (0..rng.u32(1..5)).map(|_| rng.choice(ScalarSchema::ALL).unwrap()).collect(),
            weights,
            views: rng.choice([0, 30, 70]).unwrap(),
            risk: rng.choice([0, 0, 2, 5, 15]).unwrap(),
            focus: rng.choice([20, 40, 70]).unwrap(),
            interruptions: rng.choice([0, 0, 20, 90]).unwrap(),
            prints: rng.u32(..5) == 0,
        }
    }
}

#[derive(Clone, Copy)]
struct Variable {
    name: Name,
    ty: Type,
    /// Loop counters are not, and nor are the top level's names inside a function.
    assignable: bool,
}

#[derive(Clone, Copy, PartialEq)]
struct Name(u32);

impl Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "v{}", self.0)
    }
}

/// How much was in scope when a block began.
#[derive(Clone, Copy)]
struct Outer {
    scope: usize,
    repeatable: usize,
}

impl Generator {
    fn emit(&mut self, code: impl Display) {
        write!(self.program.text, "{code} ").unwrap();
    }

    fn new_line(&mut self) {
        self.program.text.push('\n');
        self.program.text.extend(std::iter::repeat_n("  ", self.indent));
    }

    /// Notes what `write` adds as a part that the shrinker may replace.
    fn part(&mut self, role: Role, write: impl FnOnce(&mut Self)) -> Range<usize> {
        let (index, start) = (self.program.parts.len(), self.program.text.len());
        self.program.parts.push(Part { range: start..start, role });
        write(self);
        self.program.parts[index].range.end = self.program.text.len();
        if start == self.program.text.len() {
            self.program.parts.truncate(index);
        }
        start..self.program.text.len()
    }

    fn percent(&mut self, chance: u32) -> bool {
        self.rng.u32(..100) < chance
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())]
    }

    fn schema(&mut self) -> ScalarSchema {
        match self.rng.u32(..20) {
            0 => self.pick(&ScalarSchema::ALL),
            1 => ScalarSchema::Int32,
            _ => self.style.schemas[self.rng.usize(..self.style.schemas.len())],
        }
    }

    fn schema_that(&mut self, suits: fn(ScalarSchema) -> bool) -> ScalarSchema {
        std::iter::repeat_with(|| self.schema()).find(|&schema| suits(schema)).unwrap()
    }

    fn fresh_name(&mut self) -> Name {
        self.names += 1;
        Name(self.names)
    }

    /// Names the top of the stack.
    fn bind(&mut self, name: Name, ty: Type, assignable: bool) {
        self.emit(format_args!("{name}:;"));
        self.scope.push(Variable { name, ty, assignable });
    }

    fn bind_fresh(&mut self, ty: Type) {
        let name = self.fresh_name();
        self.bind(name, ty, true);
    }

    /// A variable that suits, more likely a recent one.
    fn variable(&mut self, suits: impl Fn(&Variable) -> bool) -> Option<Variable> {
        let count = self.scope.iter().filter(|variable| suits(variable)).count();
        let among = if self.rng.bool() { count.min(2) } else { count };
        (count > 0).then(|| *self.scope.iter().rev().filter(|&v| suits(v)).nth(self.rng.usize(..among)).unwrap())
    }

    fn enter(&self) -> Outer {
        Outer { scope: self.scope.len(), repeatable: self.repeatable.len() }
    }

    fn leave(&mut self, outer: Outer) {
        self.scope.truncate(outer.scope);
        self.repeatable.truncate(outer.repeatable);
    }

    /// A whole expression, as a statement needs.
    fn value(&mut self, ty: Type) {
        let depth = self.pick(&[0, 1, 1, 1, 2, 2, 3]);
        let outer = std::mem::replace(&mut self.depth, depth);
        match ty {
            Type::Scalar(schema) => self.expression(schema),
            Type::Text => self.text(),
            Type::Buffer(element) => self.buffer(element),
            Type::Records(_) => self.records(),
            Type::Vector(schema) => self.vector(schema),
        }
        self.depth = outer;
    }

    fn expression(&mut self, schema: ScalarSchema) {
        let (work, depth) = (self.work, self.depth);
        let compound = depth > 0 && self.percent(85) || schema == ScalarSchema::Cond && depth == 0 && self.percent(70);
        let range = self.part(Role::Expression(Type::Scalar(schema)), |this| {
            this.depth = depth.saturating_sub(1);
            match compound {
                false => this.leaf(schema),
                true if depth == 0 => this.fill(templates::COMPARISON, schema),
                true if this.percent(12) && (this.repeat(schema) || this.call_for(schema)) => {}
                true if let Some(vector) = this.some_vector(15) => this.scalar_from(vector, schema),
                true => this.fill_any(Self::families(schema), schema),
            }
            this.depth = depth;
        });
        if compound && work == self.work && range.len() < 120 {
            self.repeatable.push((schema, range));
        }
    }

    fn families(schema: ScalarSchema) -> &'static [Family] {
        match schema.kind() {
            Kind::Int | Kind::Nat => Family::WHOLE,
            Kind::Real => Family::REAL,
            Kind::Cond => Family::COND,
        }
    }

    fn leaf(&mut self, schema: ScalarSchema) {
        let any_whole = |variable: &Variable| variable.ty.scalar().is_some_and(ScalarSchema::is_whole);
        match self.variable(|variable| variable.ty == Type::Scalar(schema)) {
            Some(variable) if self.percent(85) => self.emit(variable.name),
            _ if schema != ScalarSchema::Cond
                && self.rng.bool()
                && let Some(other) = self.variable(any_whole) =>
            {
                self.emit(format_args!("{} {schema} cast", other.name));
            }
            _ => self.input(schema),
        }
    }

    fn repeat(&mut self, schema: ScalarSchema) -> bool {
        let skip = self.rng.usize(..4);
        let earlier = self.repeatable.iter().rev().filter(|(of, _)| *of == schema).nth(skip);
        earlier.map(|(_, range)| self.program.text.extend_from_within(range.clone())).is_some()
    }

    fn text(&mut self) {
        self.part(Role::Expression(Type::Text), |this| match this.variable(|variable| variable.ty == Type::Text) {
            Some(variable) if this.rng.bool() => this.emit(variable.name),
            _ => this.fill_other(templates::TEXTS, ScalarSchema::Nat8),
        });
    }

    /// An old buffer, which is then shared, or a new one.
    fn buffer(&mut self, element: ScalarSchema) {
        let ty = Type::Buffer(element);
        self.part(Role::Expression(ty), |this| match this.variable(|variable| variable.ty == ty) {
            Some(variable) if this.percent(60) => this.share(variable),
            _ if this.percent(this.style.risk) => this.fill_other(templates::RISKY_BUFFERS, element),
            _ => this.fill_other(templates::BUFFERS, element),
        });
    }

    /// Turns the scalar on the stack into one of another schema.
    fn convert(&mut self, from: ScalarSchema, to: ScalarSchema) {
        match (from.kind(), to.kind()) {
            _ if from == to => {}
            (_, Kind::Cond) => self.emit(format_args!("{from} >")),
            (Kind::Cond, Kind::Real) => self.emit(format_args!("Int8 cast {to} cast")),
            _ => self.emit(format_args!("{to} cast")),
        }
    }
}
