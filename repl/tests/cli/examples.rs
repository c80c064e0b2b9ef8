//! The examples that read input, against published values and other implementations.

use crate::{ENGINES, Sandbox, repository};

fn run(engine: &str, example: &str) -> String {
    format!("stackc run {engine} '{}'", repository().join(example).display())
}

fn noise(length: usize) -> Vec<u8> {
    let mut rng = fastrand::Rng::with_seed(length as u64);
    std::iter::repeat_with(|| rng.u8(..)).take(length).collect()
}

#[test]
fn sha256_agrees_with_sha256sum_around_every_block_and_chunk_boundary() {
    let sandbox = Sandbox::new();
    for length in [0, 1, 55, 56, 63, 64, 65, 119, 120, 65_535, 65_536, 65_537, 65_592, 131_072] {
        let digest = sandbox.feed("sha256sum", noise(length)).out;
        for engine in ENGINES {
            sandbox.feed(&run(engine, "examples/sha256.stk"), noise(length)).prints(&digest);
        }
    }
}

#[test]
fn crc32_agrees_with_the_check_value_and_with_long_division() {
    let step = |crc: u32| crc >> 1 ^ if crc & 1 == 1 { 0xEDB8_8320 } else { 0 };
    let crc = |bytes: &[u8]| !bytes.iter().fold(!0, |crc, &byte| (0..8).fold(crc ^ u32::from(byte), |c, _| step(c)));
    let sandbox = Sandbox::new();
    for engine in ENGINES {
        let command = run(engine, "examples/crc32.stk");
        sandbox.feed(&command, "123456789").prints("cbf43926\n");
        for length in [0, 65_536, 70_000] {
            sandbox.feed(&command, noise(length)).prints(&format!("{:08x}\n", crc(&noise(length))));
        }
    }
}

/// The benchmark compares each kernel with its C twin. This keeps them running between benchmarks.
#[test]
fn benchmark_kernels_print_the_same_on_every_engine() {
    let sandbox = Sandbox::new();
    for entry in repository().join("bench/kernels").read_dir().unwrap() {
        let path = entry.unwrap().path();
        if path.extension().is_some_and(|extension| extension == "c") {
            let kernel = path.with_extension("stk");
            let [native, interpreted, baseline] =
                ENGINES.map(|engine| sandbox.sh(&format!("{} 2", run(engine, kernel.to_str().unwrap()))));
            assert!(!interpreted.out.is_empty(), "{kernel:?}: {interpreted:?}");
            native.prints(&interpreted.out);
            baseline.prints(&interpreted.out);
        }
    }
}
