//! Sweeps: one plain loop over long buffers, for the vectoriser.
//!
//! The buffers are slices of two global ones, so they overlap at any distance, and a later call shows what was written
//! before a fault. The calls have lengths around the vector widths and their unrolled multiples.

use stackc_lang::ir::Type;
use stackc_lang::scalar::ScalarSchema::{self, Int32, Nat8};

use super::Generator;
use super::exits::Exits;
use super::functions::SUM;
use super::templates::{self, Family};

const CALLS: usize = 8;
const STORE_SIZE: i32 = 640;

impl Generator {
    pub(super) fn sweep(&mut self) {
        let is_lane = |schema: &ScalarSchema| schema.width() <= 64 && *schema != ScalarSchema::Cond;
        let lanes: Vec<ScalarSchema> = ScalarSchema::ALL.into_iter().filter(is_lane).collect();
        let wholes: Vec<ScalarSchema> = lanes.iter().copied().filter(|schema| schema.is_whole()).collect();
        let (schema, tally) = (self.pick(&lanes), self.pick(&wholes));
        let others = if schema.is_real() { &lanes } else { &wholes };
        let other = self.pick(others);
        let elements = [self.pick(&[schema, other]), if schema.is_real() { other } else { self.pick(&[other, Nat8]) }];
        self.style.schemas = vec![schema, other, tally];
        (self.style.prints, self.style.risk, self.style.interruptions) = (false, 0, 0);
        self.style.weights = [0; Family::COUNT];
        Family::LANEWISE.iter().for_each(|&family| self.style.weights[family as usize] = self.rng.u32(..3));

        self.emit("simd: \"simd\" use;");
        for (number, element) in elements.into_iter().enumerate() {
            self.sweep_store(number, element);
        }
        self.sweep_function(schema, tally, elements);
        self.new_line();
        self.emit("{} Nat64 {} [sum: 0n64;");
        for (number, element) in elements.into_iter().enumerate() {
            self.emit(format_args!("store{number} ["));
            self.observe(element);
            self.emit(format_args!("] each fresh{number} store{number} copy"));
        }
        self.emit("sum] \"digest\" exportFunction");
        (0..CALLS).for_each(|_| self.sweep_call(schema));
    }

    /// A global buffer of scrambled values, with a few favoured ones among them, and a copy to restore it from.
    fn sweep_store(&mut self, number: usize, element: ScalarSchema) {
        let seed = self.rng.u32(..);
        self.new_line();
        self.emit(format_args!(
            "fresh{number}: {STORE_SIZE} {element} buffer; store{number}: {STORE_SIZE} {element} buffer;"
        ));
        self.emit(format_args!(
            "0 {STORE_SIZE} [k:; h: k Nat64 cast {seed}n64 + 0x9E3779B97F4A7C15n64 * dup 29 rshift xor;"
        ));
        let scrambled = if element.is_real() { "h Int32 cast h 59 rshift rshift $T cast #8 /" } else { "h $T cast" };
        self.fill(&format!("h 37n64 mod 2n64 < [ h 1n64 and 0n64 = [ $k ] [ $k ] if ] [ {scrambled} ] if"), element);
        self.emit(format_args!("fresh{number} k put] for fresh{number} store{number} copy"));
    }

    fn sweep_function(&mut self, schema: ScalarSchema, tally: ScalarSchema, elements: [ScalarSchema; 2]) {
        self.new_line();
        self.exits = Exits::of_function(&[SUM]);
        self.emit(format_args!(
            "{{a: {schema}; count: Int32; stop: Int32; first: Int32; second: Int32; room: Int32; less: Int32;}}"
        ));
        self.emit("Nat64 {} [count: stop: first: second: room: less:;;;;;; sum: 0n64;");
        let outer = self.enter();
        self.bind_fresh(Type::Scalar(schema));
        // Slices that the compiler can see to start together may still differ in size.
        let second = self.pick(&["second room", "second room", "second less", "first less", "first 1 + less"]);
        for (number, element) in elements.into_iter().enumerate() {
            for range in ["first room", second] {
                self.emit(format_args!("store{number} {range} slice"));
                self.bind_fresh(Type::Buffer(element));
            }
        }
        // Reals are not read as bytes, since those of a NaN may differ between engines.
        let has_bytes = elements[1] == Nat8 && schema.is_whole();
        self.emit(if has_bytes { "bytes: store1 second room slice;" } else { "bytes: room Nat8 buffer;" });
        self.emit("few: \"Sphinx of black quartz, judge my vow, and be quick.\" 0 stop 51 mod slice;");
        self.fill("total: $x ; found: $c ;", schema);
        self.fill("tally: $k ;", tally);
        self.indent += 1;
        self.sweep_loop(schema);
        self.indent -= 1;
        self.emit("bytes [");
        self.observe(Nat8);
        self.emit("] each");
        for (name, schema) in [("total", schema), ("tally", tally), ("found", Int32)] {
            self.emit(name);
            self.emit(format_args!("{schema} cast"));
            self.observe(schema);
        }
        self.leave(outer);
        self.emit("sum] \"sweep\" exportFunction");
    }

    fn sweep_loop(&mut self, schema: ScalarSchema) {
        let tokens = self.pick(templates::SWEEP_LOOPS).split(' ');
        let choose = |token: &'static str| match token.strip_prefix('?') {
            Some(choices) => self.pick(&choices.split(',').collect::<Vec<_>>()),
            None => token,
        };
        let shape = tokens.map(choose).collect::<Vec<_>>().join(" ");
        let (opening, closing) = shape.split_once('…').unwrap();
        let (test, opening) = opening.rsplit_once('[').unwrap();
        self.new_line();
        self.fill(test, schema);
        self.emit(format_args!("[{opening}"));
        let outer = self.enter();
        let stores = if schema.is_whole() { templates::SWEEP_WHOLE_STORES } else { templates::SWEEP_STORES };
        let (carries, exits) = (templates::SWEEP_CARRIES, templates::SWEEP_EXITS);
        // A loop that does almost nothing meets the idioms, and leaves the vectoriser with no varying lane.
        let mut parts = vec![templates::SWEEP_INPUTS; self.pick(&[0, 1, 1, 2])];
        for _ in 0..self.pick(&[1, 1, 1, 2, 2, 3]) {
            parts.push(self.pick(&[templates::SWEEP_STORES, templates::SWEEP_STORES, stores, carries, carries, exits]));
        }
        for choices in parts {
            let template = self.pick(choices);
            self.depth = self.pick(&[0, 1, 1, 2]);
            self.line(|this| this.fill(template, schema));
        }
        self.leave(outer);
        self.emit(closing);
        if shape.starts_with("k:") {
            self.emit("k");
            self.observe(Int32);
        }
    }

    fn sweep_call(&mut self, schema: ScalarSchema) {
        let count = (self.pick(&[4, 8, 16, 32, 32, 64, 64, 96, 128, 160, 256, 288]) + self.rng.i32(-2..=3)).max(1);
        let distance = match self.rng.u32(..4) {
            0 => 0,
            1 => self.rng.i32(-34..=34),
            2 => self.pick(&[-1, 1]) * (self.pick(&[1, 4, 8, 16, 32]) + self.rng.i32(-1..=1)),
            _ => self.pick(&[-1, 1]) * (count + self.rng.i32(-1..=2)).min(STORE_SIZE / 2 - 20),
        };
        let (least, stop) = (self.rng.i32(0..8), self.rng.i32(0..count + 8));
        let room = match self.rng.u32(..5) {
            0 => self.rng.i32(0..=count),
            1 => count * self.pick(&[1, 1, 2, 3, 4]) + self.rng.i32(-1..=1),
            _ => STORE_SIZE,
        };
        let room = room.min(STORE_SIZE - least - distance.abs());
        let less = if self.percent(30) { self.rng.i32(0..8).min(room - 1) } else { room - 1 }.max(0);
        self.line(|this| {
            this.emit("#call sweep");
            this.arguments(&[Type::Scalar(schema)]);
            let (first, second) = (least - distance.min(0), least + distance.max(0));
            this.emit(format_args!("{count} {stop} {first} {second} {room} {less}"));
        });
        self.line(|this| this.emit("#call digest"));
    }
}
