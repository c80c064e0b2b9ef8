//! Drills: many idioms of one family, side by side, on a few inputs and with many calls.
//!
//! A wrong rule often shows on one value alone, such as the bound of a range. A whole program seldom brings that value
//! to that place.

use stackc_lang::ir::Type;
use stackc_lang::scalar::ScalarSchema;

use super::Generator;
use super::arrays::RECORDS;
use super::exits::Exits;
use super::functions::SUM;
use super::templates::Family;

const IDIOMS: usize = 15;
const CALLS: usize = 45;

impl Generator {
    pub(super) fn drill(&mut self) {
        let vector = self.some_vector(100);
        let schema = vector.map_or(self.style.schemas[0], |vector| vector.lane);
        let inputs = [schema, schema, schema, self.schema_that(ScalarSchema::is_whole)].map(Type::Scalar);
        self.style.prints = false;
        self.style.weights[Family::Files as usize] = 0;
        self.exits = Exits::of_function(&[SUM]);
        self.emit(format_args!("{{a: {0}; b: {0}; c: {0}; d: {1};}} Nat64 {{}} [sum: 0n64;", schema, inputs[3]));
        inputs.into_iter().rev().for_each(|ty| self.bind_fresh(ty));

        self.indent += 1;
        let calls = match vector {
            Some(vector) => {
                self.vector_idioms(vector, IDIOMS);
                CALLS / 3
            }
            None => self.scalar_idioms(schema),
        };
        self.observe_from(0);
        self.indent -= 1;

        self.new_line();
        self.emit("sum] \"drill\" exportFunction");
        for _ in 0..calls {
            self.line(|this| {
                this.emit("#call drill");
                this.arguments(&inputs);
            });
        }
    }

    /// Gives the number of calls that they deserve.
    fn scalar_idioms(&mut self, schema: ScalarSchema) -> usize {
        let family = self.pick(&[Family::DRILLS, Family::STATEMENT_DRILLS].concat());
        let of_statements = Family::STATEMENT.contains(&family);
        if matches!(family, Family::Memory | Family::Stores | Family::BufferLoops | Family::Slices | Family::Exits) {
            let element = self.pick(&[schema, ScalarSchema::Nat8]);
            (0..2).for_each(|_| self.define(Type::Buffer(element)));
        }
        if family == Family::Operands {
            (0..2).for_each(|_| self.define(Type::Buffer(schema)));
        }
        if family == Family::Records {
            (0..2).for_each(|_| self.define(RECORDS));
        }
        for _ in 0..if of_statements { IDIOMS / 3 } else { IDIOMS } {
            self.line(|this| {
                let (outer, depth) = (this.enter(), this.percent(25));
                this.depth = depth.into();
                this.fill_any(&[family], schema);
                if of_statements {
                    this.observe_from(outer.scope)
                } else {
                    this.observe(schema)
                }
                this.leave(outer);
            });
        }
        if of_statements { CALLS / 3 } else { CALLS }
    }
}
