//! Random whole programs, which must do the same on every engine, and whether their inputs are known or dynamic.
//!
//! Wrong machine code can crash or hang, so programs run in worker processes: this same binary, started again.
//! `docs/testing.md` lists the settings.

#[path = "../common/mod.rs"]
mod common;
mod coverage;
mod generate;
mod judge;
mod program;
mod shrink;
mod worker;

use std::collections::BTreeMap;
use std::process::ExitCode;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::time::{Duration, Instant};
use std::{env, thread};

use generate::generate;
use worker::Worker;

/// The number of programs in a plain `cargo test`. Fewer are not expected to reach everything.
const QUICK: u64 = 4000;

/// When to settle for a larger program. Only a hang, which is slow to tell, takes this long to shrink.
const SHRINKING: Duration = Duration::from_secs(90);

fn main() -> ExitCode {
    if env::var_os(worker::VARIABLE).is_some() {
        worker::serve();
        return ExitCode::SUCCESS;
    }
    let filtered_out = |argument: String| match argument.as_str() {
        "--list" | "--ignored" => true,
        filter => !filter.starts_with('-') && filter.parse::<u32>().is_err() && !"random".contains(filter),
    };
    if env::args().skip(1).any(filtered_out) || !cfg!(all(target_arch = "x86_64", target_os = "linux")) {
        return ExitCode::SUCCESS;
    }

    let (first, count) = (setting("STACKC_SEED").unwrap_or(0), setting("STACKC_PROGRAMS").unwrap_or(QUICK));
    if setting("STACKC_SHOW").is_some() {
        (first..first + count).for_each(|seed| println!("# seed {seed}\n{}", generate(seed).text));
        return ExitCode::SUCCESS;
    }
    let start = Instant::now();
    let search = Search { next: first.into(), end: first + count, failed: false.into(), reached: Mutex::default() };
    let jobs = setting("STACKC_JOBS").unwrap_or_else(|| thread::available_parallelism().map_or(1, |n| n.get() as u64));
    thread::scope(|scope| (0..jobs).for_each(|_| drop(scope.spawn(|| search.work()))));
    if search.failed.into_inner() {
        return ExitCode::FAILURE;
    }

    let reached = search.reached.into_inner().unwrap();
    if setting("STACKC_COVERAGE").is_some() {
        reached.iter().for_each(|(goal, count)| println!("{count:12}  {goal}"));
    }
    let missed: Vec<_> = reached.iter().filter(|&(_, &count)| count == 0).map(|(goal, _)| goal).collect();
    let (compared, seconds) = (reached["program"], start.elapsed().as_secs_f64());
    println!("random: {compared} of {count} programs from seed {first} were accepted, and agree ({seconds:.1} s)");
    println!("random: they reach {} of {} operations, endings and rules", reached.len() - missed.len(), reached.len());
    if count >= QUICK {
        assert!(missed.is_empty(), "no program reaches {missed:?}: add a template under tests/random/generate");
        assert!(compared * 10 >= count * 9, "the checker sees a fault in too many programs");
    }
    ExitCode::SUCCESS
}

fn setting(name: &str) -> Option<u64> {
    let value = env::var(name).ok()?;
    Some(value.replace('_', "").parse().unwrap_or_else(|_| panic!("{name} must be a number, not `{value}`")))
}

struct Search {
    next: AtomicU64,
    end: u64,
    failed: AtomicBool,
    reached: Mutex<BTreeMap<String, u64>>,
}

impl Search {
    /// Takes seeds until there are no more, or until any thread finds a failure.
    fn work(&self) {
        let mut worker = Worker::default();
        while !self.failed.load(Ordering::Relaxed) {
            let seed = self.next.fetch_add(1, Ordering::Relaxed);
            if seed >= self.end {
                let mut reached = self.reached.lock().unwrap();
                return worker
                    .coverage()
                    .into_iter()
                    .for_each(|(goal, count)| *reached.entry(goal).or_default() += count);
            }
            if let Err(failure) = worker.judge(&generate(seed).text)
                && !self.failed.swap(true, Ordering::Relaxed)
            {
                report(&mut worker, seed, failure);
            }
        }
    }
}

fn report(worker: &mut Worker, seed: u64, mut failure: String) {
    eprintln!("random: seed {seed} fails: {failure}\nshrinking it");
    let start = Instant::now();
    let mut verdict = |text: &str| if start.elapsed() < SHRINKING { worker.judge(text) } else { Ok(()) };
    let small = shrink::shrink(generate(seed), |text| match verdict(text) {
        Err(new) if new.lines().next() == failure.lines().next() => {
            failure = new;
            true
        }
        _ => false,
    });
    eprintln!("\n{}{}\n\n{failure}", judge::DYNAMIC_INPUTS, small.text);
}
