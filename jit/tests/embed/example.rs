//! The example program, with the filters that it and the manual suggest.

#[allow(dead_code, reason = "its `main` is not called")]
#[path = "../../examples/filter.rs"]
mod filter;

use filter::{Packets, select};

#[test]
fn each_suggested_filter_chooses_what_rust_does() {
    let packets = Packets::made_up(20_000);
    let Packets { sources, ports, lengths, flags } = &packets;
    let long_and_secure = |i: usize| ports[i] == 443 && lengths[i] > 1000;
    let private_and_opening = |i: usize| sources[i] >> 24 == 10 && flags[i] & 2 != 0;
    let meanings: [&dyn Fn(usize) -> bool; 3] = [&long_and_secure, &long_and_secure, &private_and_opening];

    let pages = [include_str!("../embedding.md"), include_str!("../../examples/filter.rs")];
    let lines = pages.into_iter().flat_map(str::lines);
    let filters: Vec<&str> =
        lines.filter_map(|line| line.split_once("--example filter -- '")?.1.strip_suffix('\'')).collect();
    assert_eq!(filters.len(), meanings.len());
    for (filter, is_wanted) in filters.into_iter().zip(meanings) {
        let wanted: Vec<i32> = (0..20_000).filter(|&i| is_wanted(i as usize)).collect();
        assert!(!wanted.is_empty() && select(filter, &packets).unwrap().chosen == wanted, "{filter}");
    }
}
