//! At 8 bits, whatever an operation can compute from values that the facts allow, the resulting facts allow.

use super::*;
use crate::lir::{Condition, Sign, Size};
use crate::optimise::evaluate;

const WIDTH: u32 = 8;

fn members(facts: Facts) -> impl Iterator<Item = u64> + Clone {
    (0..256).filter(move |&bits| facts.allows(bits))
}

/// Every pattern of known bits, and every interval.
fn every_fact() -> Vec<Facts> {
    let pairs = (0..256u64).flat_map(|a| (0..256u64).map(move |b| (a, b)));
    let patterns = pairs.clone().filter(|(zeros, ones)| zeros & ones == 0).map(|(z, o)| Facts::from_bits(z | !255, o));
    patterns.chain(pairs.filter(|(a, b)| a <= b).map(|(a, b)| Facts::between(a, b))).collect()
}

/// Each fact on either side of a seeded partner, with the members of both. Half the partners are constants.
fn for_pairs(mut check: impl FnMut(Facts, Facts, &[u64], &[u64])) {
    let facts = every_fact();
    let mut random = fastrand::Rng::with_seed(8);
    for &a in &facts {
        let (x, y) = (random.u64(..256), random.u64(..256));
        let other = facts[random.usize(..facts.len())];
        let b = match random.u8(..4) {
            0 => Facts::exactly(x),
            1 => Facts::exactly(x % 9),
            2 => Facts::exactly(x).join(Facts::exactly(y)).meet(Facts::between(x.min(y), x.min(y) + 9)),
            _ => other,
        };
        let (xs, ys) = (members(a).collect::<Vec<_>>(), members(b).collect::<Vec<_>>());
        check(a, b, &xs, &ys);
        check(b, a, &ys, &xs);
    }
}

/// The members of a set of facts, as a table.
fn allowed(facts: Facts) -> [bool; 256] {
    assert!(facts.most < 256, "{facts:?} is wider than its operation");
    std::array::from_fn(|bits| facts.allows(bits as u64))
}

#[test]
fn binary_operations() {
    use IntOp::*;
    for op in [Add, Sub, Mul, And, Or, Xor, Shl, Shr, Sar, Deposit, Extract, KeepLow] {
        let results: Vec<u8> =
            (0..1 << 16).map(|i| evaluate::binary(op, WIDTH, i >> 8, i & 255).unwrap() as u8).collect();
        for_pairs(|a, b, xs, ys| {
            let allowed = allowed(binary(op, WIDTH, a, b));
            let sound = xs.iter().all(|x| ys.iter().all(|y| allowed[results[(x << 8 | y) as usize] as usize]));
            assert!(sound, "{op:?} of {a:?} and {b:?}");
        });
    }
}

#[test]
fn unary_operations() {
    let extend = Op::SignExtend(Size::One);
    for (op, width) in [Op::Neg, Op::Not, Op::PopCount, Op::LeadingZeros, Op::TrailingZeros]
        .map(|op| (op, WIDTH))
        .into_iter()
        .chain([(extend, 16)])
    {
        let results: Vec<u64> = (0..256).map(|x| evaluate::unary(op, width, x).unwrap()).collect();
        for a in every_fact() {
            let facts = unary(op, width, a);
            assert!(members(a).all(|x| facts.allows(results[x as usize])), "{op:?} of {a:?}");
        }
    }
}

#[test]
fn division() {
    for_pairs(|a, b, xs, ys| {
        let (quotient, remainder) = divide(a, b);
        let sound = |x: u64, y: u64| y == 0 || quotient.allows(x / y) && remainder.allows(x % y);
        assert!(xs.iter().all(|&x| ys.iter().all(|&y| sound(x, y))), "{a:?} by {b:?}");
    });
}

#[test]
fn joining_meeting_and_truncating() {
    for_pairs(|a, b, xs, ys| {
        assert!(xs.iter().chain(ys).all(|&x| a.join(b).allows(x)));
        assert!(xs.iter().all(|&x| !b.allows(x) || a.meet(b).allows(x)));
        assert!(xs.iter().all(|&x| a.truncate(3).allows(x & 7)));
        assert!(!a.implies(b) || xs.iter().all(|&x| b.allows(x)));
    });
}

#[test]
fn comparisons() {
    let holds = |condition, x: u64, y: u64| {
        let order = |sign| if sign == Sign::Signed { (x as i8).cmp(&(y as i8)) } else { x.cmp(&y) };
        match condition {
            Condition::Equal => x == y,
            Condition::NotEqual => x != y,
            Condition::Less(sign) => order(sign).is_lt(),
            Condition::LessOrEqual(sign) => order(sign).is_le(),
            Condition::Greater(sign) => order(sign).is_gt(),
            Condition::GreaterOrEqual(sign) => order(sign).is_ge(),
        }
    };
    let orders = [Condition::Less, Condition::LessOrEqual, Condition::Greater, Condition::GreaterOrEqual];
    let orders = orders.into_iter().flat_map(|order| [order(Sign::Signed), order(Sign::Unsigned)]);
    for condition in orders.chain([Condition::Equal, Condition::NotEqual]) {
        for_pairs(|a, b, xs, ys| {
            let (decided, given) = (a.decide(condition, b, WIDTH), allowed(a.given(condition, b, WIDTH)));
            let sound =
                |x, y| decided != Some(!holds(condition, x, y)) && (given[x as usize] || !holds(condition, x, y));
            assert!(xs.iter().all(|&x| ys.iter().all(|&y| sound(x, y))), "{a:?} {condition:?} {b:?}");
        });
    }
}
