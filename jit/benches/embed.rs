//! What embedding costs, as one `NAME FIGURE` a line. `bench/run.py embed` turns the figures into ratios.

use std::fs;
use std::hint::black_box;
use std::time::Instant;

use stackc_jit::{Error, compile};

const CALLS: u32 = 200_000;
const ROUNDS: usize = 100_000;

/// A function that cannot fault, and so is called directly.
const PLAIN: &str = r#"{a: Nat32; b: Nat32;} Nat32 {} [7 rotl xor] "f" exportFunction"#;
/// The same with a check, which makes it run on its program's stack.
const CHECKED: &str = r#"{a: Nat32; b: Nat32;} Nat32 {} [dup 0n32 != assert 7 rotl xor] "f" exportFunction"#;

fn main() -> Result<(), Error> {
    let (plain, checked) = (compile(PLAIN)?, compile(CHECKED)?);
    let (plain, checked) = (plain.export::<(u32, u32), u32>("f")?, checked.export::<(u32, u32), u32>("f")?);
    let pointer: fn(u32, u32) -> u32 = black_box(|a, b| a ^ b.rotate_left(7));
    // The three take turns, and the least time counts, since noise only ever adds.
    let mut least = [f64::INFINITY; 3];
    for _ in 0..500 {
        let timed = [
            time_calls(|a, b| Ok(pointer(a, b)))?,
            time_calls(|a, b| plain.call((a, b)))?,
            time_calls(|a, b| checked.call((a, b)))?,
        ];
        for (least, (seconds, result)) in least.iter_mut().zip(timed) {
            assert_eq!(result, timed[0].1);
            *least = least.min(seconds);
        }
    }
    for (name, seconds) in ["pointer", "plain", "checked"].into_iter().zip(least) {
        println!("call-{name} {seconds:e}");
    }

    for (name, source) in [("plain", PLAIN), ("checked", CHECKED)] {
        let mut least = time_rounds(source)?;
        let before = resident_bytes();
        for _ in 0..ROUNDS / BATCH {
            least = least.min(time_rounds(source)?);
        }
        println!("compile-{name} {least:e}\nbefore-{name} {before}\nafter-{name} {}", resident_bytes());
    }
    Ok(())
}

/// The seconds for one call in a chain of them, and the result of the last.
#[inline(never)]
fn time_calls(function: impl Fn(u32, u32) -> Result<u32, Error>) -> Result<(f64, u32), Error> {
    let (start, mut hash) = (Instant::now(), 0);
    for n in 1..CALLS + 1 {
        hash = function(hash, n)?;
    }
    Ok((start.elapsed().as_secs_f64() / f64::from(CALLS), hash))
}

const BATCH: usize = 20;

/// The mean seconds, over a batch, to compile a function, look it up, call it once and drop it.
fn time_rounds(source: &str) -> Result<f64, Error> {
    let start = Instant::now();
    for _ in 0..BATCH {
        assert_eq!(compile(source)?.export::<(u32, u32), u32>("f")?.call((1, 2))?, 257);
    }
    Ok(start.elapsed().as_secs_f64() / BATCH as f64)
}

fn resident_bytes() -> u64 {
    let status = fs::read_to_string("/proc/self/status").expect("Linux describes each process");
    let kibibytes =
        status.lines().find_map(|line| line.strip_prefix("VmRSS:")?.split_whitespace().next()?.parse().ok());
    kibibytes.map(|count: u64| 1024 * count).expect("the status gives the resident size")
}
