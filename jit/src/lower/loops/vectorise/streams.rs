//! The memory that a loop touches, as streams of lanes, and the dependences among them.
//!
//! A vector step does all the loads of its iterations, and then each store for all of them. That differs from the
//! scalar order only if a store overlaps an access that the scalar loop makes later within the same step.

use stackc_lang::entity;
use stackc_lang::entity::Table;
use stackc_lang::ir::SiteId;

use super::interval::LANE_SIZES;
use super::trial::Trial;
use super::verdict::{Obstacle, Refusal};
use crate::lir::{Access, Block, Graph, IntOp, Node, Op, Region, Size, Ty, Value};
use crate::lower::instructions::arrays::Element;
use crate::optimise::sign_extend;

/// The largest constant of an index that goes into an address.
const MAX_OFFSET: i64 = 1 << 20;
/// The most lanes in a step, as in the colours of a pixel.
const MAX_FIELDS: usize = 4;
const MAX_OVERLAP_TESTS: usize = 16;

/// What lowering has done to an array inside a loop. Its bounds check may be gone, for reasons that hold only where
/// the scalar loop reaches it, so the guard tests every access anew.
#[derive(Clone, Copy)]
pub struct Touch {
    pub block: Block,
    pub site: SiteId,
    pub kind: TouchKind,
}

#[derive(Clone, Copy)]
pub enum TouchKind {
    /// With the array's stride in bytes, and the address as a node has it.
    Element {
        element: Element,
        stride: i64,
        address: Address,
    },
    Slice,
    /// Its node may have folded away, and left only the bounds check.
    Vector,
}

/// The base, index and access of a load or store.
pub type Address = (Value, Value, Access);

entity! {
    pub struct CursorId = "cursor"
}

/// A window that moves through an array: the elements from `root + least` up to `root + end`, which all must exist.
pub struct Cursor {
    pub base: Value,
    pub size: Value,
    pub root: Value,
    /// The type in which the index wraps.
    pub ty: Ty,
    pub least: i64,
    pub end: i64,
    /// In elements for each iteration.
    pub slope: i64,
    pub stride: i64,
    region: Region,
}

impl Cursor {
    /// In bytes for each iteration.
    pub fn step(&self) -> i64 {
        self.slope * self.stride
    }

    fn may_alias(&self, other: &Self) -> bool {
        match (self.region, other.region) {
            // A lane may span several fields.
            (Region::Field(a, _), Region::Field(b, _)) => a == b,
            (a, b) => a == b,
        }
    }
}

/// One lane for each iteration, at `offset` bytes into a cursor's window. The lanes are adjacent, unless the cursor
/// stands still.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Stream {
    pub cursor: CursorId,
    pub offset: i64,
    pub size: Size,
    /// How many lanes each iteration passes over. Only a step that is no lane's size needs more than one.
    pub fields: usize,
}

/// Where a scalar access lies in what a stream has for one iteration. It fills them unless it is strided.
#[derive(Clone, Copy)]
pub struct Field {
    pub stream: Stream,
    /// In bits.
    pub shift: u32,
}

/// A stream, and where it is accessed in the order of the body: after so many stores.
#[derive(Clone, Copy)]
pub struct Use {
    pub stream: Stream,
    pub stores_before: usize,
    pub site: SiteId,
}

/// A run-time test that two cursors are far enough apart.
#[derive(Clone, Copy, PartialEq)]
pub struct OverlapTest {
    pub cursors: [CursorId; 2],
    /// If they move together: the first address less the second must not lie strictly between these. Otherwise all that
    /// the two pass over must be disjoint.
    pub forbidden: Option<[i64; 2]>,
}

pub struct Streams {
    pub cursors: Table<CursorId, Cursor>,
    /// Each access, with its cursor and its offset in bytes from the cursor's root.
    accesses: Vec<(Address, CursorId, i64)>,
}

impl Streams {
    pub fn of<'a>(graph: &Graph, trial: &Trial, touches: impl Iterator<Item = &'a Touch>) -> Result<Self, Refusal> {
        let mut this = Self { cursors: Table::default(), accesses: Vec::new() };
        for &Touch { site, kind, .. } in touches {
            let added = match kind {
                TouchKind::Element { element, stride, address } => this.add(graph, trial, element, stride, address),
                TouchKind::Slice => Err(Obstacle::Slice),
                TouchKind::Vector => Err(Obstacle::AlreadyVectors),
            };
            added.map_err(|obstacle| Refusal { obstacle, site })?;
        }
        Ok(this)
    }

    fn add(&mut self, graph: &Graph, trial: &Trial, of: Element, stride: i64, at: Address) -> Result<(), Obstacle> {
        let (root, ty, least) = split_index(graph, trial, of.index);
        let is_one_array = trial.is_invariant(of.base) && trial.is_invariant(of.size);
        let slope = trial.evolution(root).slope(ty.size()).filter(|_| is_one_array).ok_or(Obstacle::IrregularIndex)?;
        if of.schema.width() > 64 {
            return Err(Obstacle::Operation);
        }
        if slope.saturating_mul(stride).unsigned_abs() > MAX_FIELDS as u64 * 8 {
            return Err(Obstacle::Stride);
        }
        let end = least + of.schema.size().div_ceil(stride as usize) as i64;
        let Access { region, offset, .. } = of.first_word;
        let new = Cursor { base: of.base, size: of.size, root, ty, least, end, slope, stride, region };
        let key = |cursor: &Cursor| (cursor.base, cursor.size, cursor.root, cursor.ty, cursor.stride);
        let existing = self.cursors.iter().find(|(_, cursor)| key(cursor) == key(&new) && cursor.may_alias(&new));
        let id = existing.map(|(id, _)| id).unwrap_or_else(|| self.cursors.push(new));
        let cursor = &mut self.cursors[id];
        (cursor.least, cursor.end) = (cursor.least.min(least), cursor.end.max(end));
        self.accesses.push((at, id, least * stride + i64::from(offset)));
        Ok(())
    }

    /// The place of a load or store. The cursor's window grows to cover whole lanes.
    pub fn field(&mut self, access: Access, base: Value, index: Value) -> Result<Field, Obstacle> {
        // Merged accesses are wider than the first of those that they stand for.
        let is_same = |&&((own_base, own_index, own), ..): &&(Address, CursorId, i64)| {
            (own_base, own_index, Access { size: access.size, ..own }) == (base, index, access)
        };
        let &(_, id, offset) = self.accesses.iter().find(is_same).ok_or(Obstacle::Operation)?;
        let cursor = &mut self.cursors[id];
        let offset = offset - cursor.least * cursor.stride;
        let (size, own) = (lane_for_step(cursor.step()).unwrap_or(access.size), i64::from(access.size.bytes()));
        let span = if cursor.slope == 0 { own } else { cursor.step().abs() };
        let (within, fields) =
            (if cursor.slope == 0 { 0 } else { offset % span }, (span / i64::from(size.bytes())) as usize);
        let is_whole_field = span % own == 0 && within % own == 0 && fields <= MAX_FIELDS;
        if within + own > span || span != size.bytes().into() && !is_whole_field {
            return Err(Obstacle::Stride);
        }
        let stream = Stream { cursor: id, offset: offset - within, size, fields };
        let covered = (stream.end() as u64).div_ceil(cursor.stride as u64);
        cursor.end = cursor.end.max(cursor.least + covered as i64);
        Ok(Field { stream, shift: within as u32 * 8 })
    }

    /// The tests under which steps of `factor` iterations give what the scalar loop does.
    pub fn overlap_tests(&self, loads: &[Use], stores: &[Use], factor: i64) -> Result<Vec<OverlapTest>, Refusal> {
        let mut tests = Vec::<OverlapTest>::new();
        for (position, store) in stores.iter().enumerate() {
            let refusal = |obstacle| Err(Refusal { obstacle, site: store.site });
            if self.cursors[store.stream.cursor].slope == 0 {
                return refusal(Obstacle::MemoryDependence);
            }
            // These are all that a vector step does before this store.
            for other in loads.iter().chain(&stores[..position]) {
                let cursors = [store.stream.cursor, other.stream.cursor];
                let [own, theirs] = cursors.map(|id| &self.cursors[id]);
                if !own.may_alias(theirs) {
                    continue;
                }
                // The other access conflicts if it is made so many iterations after the store.
                let delays = [i64::from(other.stores_before <= position), factor - 1].map(|delay| delay * own.step());
                let forbidden = (own.step() == theirs.step()).then_some([
                    delays[0].min(delays[1]) + other.stream.offset - store.stream.end(),
                    delays[0].max(delays[1]) + other.stream.end() - store.stream.offset,
                ]);
                match (forbidden, tests.iter_mut().find(|test| test.cursors == cursors)) {
                    (Some([low, high]), _) if cursors[0] == cursors[1] => {
                        if low < 0 && 0 < high {
                            return refusal(Obstacle::MemoryDependence);
                        }
                    }
                    (_, Some(test)) => {
                        test.forbidden = test.forbidden.zip(forbidden).map(|(a, b)| [a[0].min(b[0]), a[1].max(b[1])]);
                    }
                    (_, None) => tests.push(OverlapTest { cursors, forbidden }),
                }
            }
            if tests.len() > MAX_OVERLAP_TESTS {
                return refusal(Obstacle::TooManyBuffers);
            }
        }
        Ok(tests)
    }
}

impl Stream {
    fn end(self) -> i64 {
        self.offset + i64::from(self.size.bytes()) * self.fields as i64
    }
}

fn lane_for_step(step: i64) -> Option<Size> {
    LANE_SIZES.into_iter().find(|size| size.bytes() as u64 == step.unsigned_abs())
}

/// An index as a root, the type in which it wraps, and a constant.
fn split_index(graph: &Graph, trial: &Trial, index: Value) -> (Value, Ty, i64) {
    let Node { op, ty, args: [a, b, _] } = graph.nodes[index];
    match (op, graph.constant(b)) {
        _ if trial.is_invariant(index) => (index, Ty::I64, 0),
        (Op::Int(IntOp::And), Some(0xFFFF_FFFF)) => (index, Ty::I32, 0),
        (Op::Int(IntOp::Add), Some(bits)) => {
            let offset = sign_extend(bits, ty.width());
            if (-MAX_OFFSET..MAX_OFFSET).contains(&offset) { (a, ty, offset) } else { (index, ty, 0) }
        }
        _ => (index, ty, 0),
    }
}
