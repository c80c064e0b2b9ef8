//! Buffers of every origin, read and written in turn, for alias analysis, escape analysis and reference counting.
//!
//! An origin is an argument, a global, the heap, the frame, a call, a choice or a slice. All buffers have one schema and
//! at least four elements, so any two may be the same.

use stackc_lang::scalar::ScalarSchema;

use super::Generator;

/// `T` stands for the schema of the elements.
const SHARED: &str = r#"
one: 8 T buffer; other: 8 T buffer input; part: one 1 6 slice;
{a: T Buffer; b: T Buffer; which: Cond;} T Buffer {} [[drop] [swap drop] if] "either" function
{a: T Buffer;} T Buffer {} [dup size 4 > [1 over size 1 - slice] when] "rest" function
{a: T Buffer; depth: Int32;} T Buffer {} [dup 0 > [1 - deep] [drop] if] "deep" function
{a: T Buffer;} T Buffer {} [a:; new: 4 T buffer; a 0 4 slice new copy new] "cloned" function
{a: T Buffer; which: Cond;} T Buffer {} [a: which:;; new: 4 T buffer; a 2 at new 1 put new a which either] "renewed" function
{a: T Buffer; value: T;} T {} [a: value:;; a 1 at value a 1 put] "exchange" function"#;

const GLOBALS: &[&str] = &["one", "other", "part"];
const ARGUMENTS: &[&str] = &["first", "second"];
const LOCALS: &[&str] = &["p", "q", "r"];

/// `B` is some buffer in scope.
const ORIGINS: &[&str] = &[
    "B",
    "B",
    "B 0 4 slice",
    "B input",
    "4 T buffer",
    "8 T buffer",
    "5 input T buffer",
    "B B flag either",
    "4 T buffer B flag either",
    "B 4 T buffer flag either",
    "flag [ B ] [ B ] if",
    "flag [ 4 T buffer ] [ B ] if",
    "B rest",
    "8 T buffer rest",
    "B 2 deep",
    "4 T buffer 1 deep",
    "B cloned",
    "B flag renewed",
];

/// `I` is an index, `V` a value, `O` an origin, and `!L` assigns a local name. `?` observes, and `…` is further steps.
const STEPS: &[&str] = &[
    "V B I put",
    "V B I put",
    "V B I put",
    "B I at ?",
    "B I at ?",
    "B I at ?",
    "B I at V + B I put",
    "B V exchange ?",
    "V B fill",
    "B 0 3 slice B 1 3 slice copy",
    "O !L",
    "O !L",
    "flag [ … ] when",
    "3 input [ … ] times",
    "2 [ … ] times",
    "3 input [ … sum 1n64 and 0n64 = [ break ] when … ] times",
];

const MAX_DEPTH: u32 = 2;

impl Generator {
    pub(super) fn origins(&mut self) {
        let element = self.schema_that(ScalarSchema::is_whole);
        self.emit(SHARED.replace(" T", &format!(" {element}")));
        self.new_line();
        self.emit(format_args!("{{first: {element} Buffer; second: {element} Buffer; flag: Cond;}} Nat64 {{}} ["));
        self.emit("first: second: flag:;;; sum: 1n64;");
        let mut buffers = [GLOBALS, ARGUMENTS].concat();
        for &name in LOCALS {
            self.emit(format_args!("{name}:"));
            self.origin_step("O ;", element, &buffers, 0);
            buffers.push(name);
        }
        // Accesses meet more often among a few.
        self.rng.shuffle(&mut buffers);
        let favoured = [&buffers[..], &buffers[..3].repeat(4)].concat();
        (0..4).for_each(|_| self.origin_step("…", element, &favoured, 0));
        for name in LOCALS {
            self.line(|this| this.origin_step(&format!("{name} [ ? ] each"), element, &[], 0));
        }
        self.emit("sum] \"probe\" function");

        // The top level inlines nothing, so there the arguments are unknown. The export may inline.
        for _ in 0..6 {
            let flag = self.pick(&["TRUE", "FALSE"]);
            self.line(|this| this.origin_step(&format!("B B {flag} input probe printLine"), element, GLOBALS, 0));
        }
        self.new_line();
        self.emit(format_args!("{{flag: Cond;}} Nat64 {{}} [flag:; own: 6 {element} buffer; 0n64"));
        self.origin_step("2 input [ B B flag probe + ] times", element, &["own", "own", "one", "part"], 0);
        self.emit("] \"outer\" exportFunction");
        for flag in ["TRUE", "FALSE"] {
            self.line(|this| this.emit(format_args!("#call outer {flag}")));
        }
    }

    fn origin_step(&mut self, template: &str, element: ScalarSchema, buffers: &[&'static str], depth: u32) {
        for token in template.split(' ') {
            let text = match token {
                "T" => element.to_string(),
                "B" => self.pick(buffers).into(),
                "I" => self.pick(&[0, 1, 1, 1, 2]).to_string(),
                "V" => format!("sum {}n64 + {element} cast", self.rng.u8(1..)),
                "!L" => format!("!{}", self.pick(LOCALS)),
                "?" => "Nat64 cast sum 5 rotl + !sum".into(),
                "O" => {
                    let origin = self.pick(ORIGINS);
                    self.origin_step(origin, element, buffers, depth);
                    continue;
                }
                "…" => {
                    for _ in 0..self.rng.u32(1..=4) {
                        let steps = STEPS.iter().filter(|step| depth < MAX_DEPTH || !step.contains('…'));
                        let step = self.pick(&steps.copied().collect::<Vec<_>>());
                        self.line(|this| this.origin_step(step, element, buffers, depth + 1));
                    }
                    continue;
                }
                _ => token.into(),
            };
            self.emit(text);
        }
    }
}
