//! Random whole programs, which must do the same on every engine, and whether their inputs are known or dynamic.
//!
//! A program marks its inputs with the word `input`, which it leaves undefined. A line `#call NAME ARGUMENT…` asks for a
//! call of an exported function once the top level has run.

mod as_c;
#[path = "../common/mod.rs"]
mod common;
mod coverage;
mod generate;
mod instructions;
mod judge;
mod role;
#[path = "../common/search/mod.rs"]
mod search;
#[path = "../common/written_c.rs"]
mod written_c;

use std::process::ExitCode;

use coverage::Coverage;
use role::Role;
use search::{Program, Subject, Summary};

fn main() -> ExitCode {
    search::main::<Engines>()
}

#[derive(Default)]
struct Engines(Coverage);

impl Subject for Engines {
    const NAME: &str = "random";
    const QUICK: u64 = 4600;
    const PREAMBLE: &str = judge::DYNAMIC_INPUTS;

    type Role = Role;

    fn generate(seed: u64) -> Program<Role> {
        generate::generate(seed)
    }

    fn judge(&mut self, text: &str) -> Result<(), String> {
        judge::judge(text, &mut self.0)
    }

    fn coverage(&self) -> Vec<(String, u64)> {
        self.0.counts()
    }

    fn review(summary: &Summary) {
        let Summary { first, count, seconds, reached } = summary;
        let (compared, missed) = (reached["program"], summary.missed());
        println!("random: {compared} of {count} programs from seed {first} were accepted, and agree ({seconds:.1} s)");
        let goals = reached.len();
        println!("random: they reach {} of {goals} operations, endings, rules and instructions", goals - missed.len());
        if *count >= Self::QUICK {
            assert!(missed.is_empty(), "no program reaches {missed:?}: add a template under tests/random/generate");
            assert!(compared * 10 >= count * 9, "the checker sees a fault in too many programs");
        }
    }
}
