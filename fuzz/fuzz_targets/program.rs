//! Any bytes as a file: decoding, parsing, checking and printing the IR.

#![no_main]

use stackc_lang::check::{Options, Session};
use stackc_lang::source::Source;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let options = Options { explain: bytes.len().is_multiple_of(4), ..Options::PROGRAM };
    let checked = stackc_fuzz::check(&mut Session::new(), Source::from_bytes("fuzz", bytes.to_vec()), options);
    std::hint::black_box(checked.unit.map(|unit| unit.display().to_string()));
});
