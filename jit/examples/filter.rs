//! Compiles a filter from the command line, and applies it to five million network packets.
//!
//! ```sh
//! cargo run --release --example filter -- 'port 443n16 = length 1000n16 > and'
//! cargo run --release --example filter -- 'source 24 rshift 10n32 = flags SYN and 0n8 != and'
//! ```
//!
//! The filter sees the fields `source`, `port`, `length` and `flags` and the constants `SYN` and `ACK`, and leaves a Cond.

use std::env;
use std::net::Ipv4Addr;
use std::process::ExitCode;
use std::time::{Duration, Instant};

use stackc_jit::{Compiler, Error};

const PACKETS: usize = 5_000_000;

/// Follows the user's filter, which is the body of the word `wanted`. The loop is compiled around the filter, so there
/// is one call for the whole table.
const SELECT: &str = r#"
{sources: Nat32 Buffer; ports: Nat16 Buffer; lengths: Nat16 Buffer; allFlags: Nat8 Buffer; chosen: Int32 Buffer;}
Int32 {} [
    sources: ports: lengths: allFlags: chosen:;;;;;
    count: 0;
    0 sources size [
        i:;
        i chosen count put
        sources i at  ports i at  lengths i at  allFlags i at  wanted
        [count 1 + !count] when
    ] for
    count
] "select" exportFunction
"#;

/// One column for each field.
pub struct Packets {
    pub sources: Vec<u32>,
    pub ports: Vec<u16>,
    pub lengths: Vec<u16>,
    pub flags: Vec<u8>,
}

pub struct Selection {
    /// The indices of the packets that match.
    pub chosen: Vec<i32>,
    compiled: Duration,
    ran: Duration,
}

fn main() -> ExitCode {
    let [_, filter] = &Vec::from_iter(env::args())[..] else {
        eprintln!("usage: filter 'port 443n16 = length 1000n16 > and'");
        return ExitCode::from(2);
    };
    match report(filter, &Packets::made_up(PACKETS)) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

fn report(filter: &str, packets: &Packets) -> Result<(), Error> {
    let Selection { chosen, compiled, ran } = select(filter, packets)?;
    let Packets { sources, ports, lengths, flags } = packets;
    for i in chosen.iter().take(5).map(|&i| i as usize) {
        let source = Ipv4Addr::from(sources[i]);
        println!("{source:15}  port {:4}  length {:4}  flags {:#04x}", ports[i], lengths[i], flags[i]);
    }
    println!("{} of {} packets match; compiled in {compiled:.1?}, ran in {ran:.1?}", chosen.len(), sources.len());
    Ok(())
}

pub fn select(filter: &str, Packets { sources, ports, lengths, flags }: &Packets) -> Result<Selection, Error> {
    let mut chosen = vec![0; sources.len()];
    let start = Instant::now();
    let program = Compiler::new()
        .name("filter")
        .constant("SYN", 0x02u8)
        .constant("ACK", 0x10u8)
        .memory_limit(1 << 20)
        .compile(format!("wanted: [source: port: length: flags:;;;;\n{filter}\n];{SELECT}"))?;
    let select = program.export::<(&[u32], &[u16], &[u16], &[u8], &mut [i32]), i32>("select")?;
    let compiled = start.elapsed();
    let count = select.call((sources, ports, lengths, flags, &mut chosen))?;
    chosen.truncate(count as usize);
    Ok(Selection { chosen, compiled, ran: start.elapsed() - compiled })
}

impl Packets {
    pub fn made_up(count: usize) -> Self {
        let mut rng = fastrand::Rng::with_seed(1);
        Self {
            sources: (0..count).map(|_| rng.u32(..)).collect(),
            ports: (0..count).map(|_| [22, 53, 80, 443, 8080][rng.usize(..5)]).collect(),
            lengths: (0..count).map(|_| rng.u16(40..=1500)).collect(),
            flags: (0..count).map(|_| rng.u8(..0x40)).collect(),
        }
    }
}
