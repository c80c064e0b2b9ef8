//! Any text as REPL entries, some of which are traced, rolled back or followed by a collection.

#![no_main]

use std::hint::black_box;

use stackc_lang::check::{Options, Session};
use stackc_lang::source::Source;
use stackc_lang::syntax::Openings;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (mut session, mut entry) = (Session::new(), String::new());
    for line in text.split_inclusive('\n').take(100) {
        entry.push_str(line);
        if Openings::default().add(&entry) {
            continue;
        }
        let choice = entry.len() % 16;
        // A long name counts as garbage, and makes the next entry collect.
        let name = "n".repeat(if choice < 3 { 1 << 19 } else { 1 });
        let options = Options { trace: choice == 3, ..Options::ENTRY };
        stackc_fuzz::check(&mut session, Source::new(name, std::mem::take(&mut entry)), options);
        if choice == 4 {
            session.rollback();
        }
        black_box((0..session.depth()).rev().take(4).map(|index| session.item(index).to_string()).collect::<String>());
    }
    black_box(session.roots());
    for name in session.names() {
        black_box((session.sources().snippet(name.definition), session.fields(&name.name)));
    }
});
