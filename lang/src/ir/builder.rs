use std::sync::Arc;

use super::{
    Block, BlockId, Case, Constant, ConstantId, Edge, Function, FunctionId, Inst, InstId, Op, Operand, Signature,
    SiteId, Terminator, Type, Value,
};
use crate::entity::{Entity, Pool, Run, Table};

/// Makes one [`Function`] after another, block by block in source order.
///
/// Instructions go to the newest block. A block is ended whenever its targets are known, which may be much later.
#[derive(Default)]
pub struct Builder {
    blocks: Table<BlockId, Block>,
    insts: Table<InstId, Inst>,
    types: Table<Value, Type>,
    constants: Table<ConstantId, Constant>,
    operands: Pool<Operand>,
    cases: Pool<Case>,
    /// Instructions for the ends of older blocks, which [`finish`](Self::finish) moves into place.
    late: Vec<(BlockId, Inst)>,
}

/// The size of a [`Builder`] between two blocks.
#[derive(Clone, Copy)]
pub struct BuilderMark {
    blocks: usize,
    insts: usize,
    types: usize,
    constants: usize,
    operands: usize,
    cases: usize,
    late: usize,
}

/// What a function is, apart from its code.
pub struct Heading {
    pub id: FunctionId,
    pub name: Arc<str>,
    pub exported: bool,
    pub signature: Signature,
    pub site: SiteId,
}

impl Builder {
    /// The block that takes instructions.
    #[inline]
    pub fn current(&self) -> BlockId {
        BlockId::new(self.blocks.len() - 1)
    }

    /// Starts a block, which returns nothing until it is given an [`end`](Self::end).
    #[inline]
    pub fn open_block(&mut self, site: SiteId) -> BlockId {
        self.seal();
        let (values, insts) = (self.types.len(), self.insts.len());
        let (params, insts) = (Run::new(values..values), Run::new(insts..insts));
        self.blocks.push(Block { params, insts, terminator: Terminator::Return(Run::EMPTY), site })
    }

    /// Gives the current block the instructions that were added since it started.
    #[inline]
    fn seal(&mut self) {
        if let Some(block) = self.blocks.values_mut().last_mut() {
            block.insts = Run::new(block.insts.range().start..self.insts.len());
        }
    }

    /// Adds a parameter to the current block, before any other value is made.
    #[inline]
    pub fn param(&mut self, ty: Type) -> Value {
        let block = self.current();
        let params = self.blocks[block].params.range();
        debug_assert_eq!(params.end, self.types.len());
        self.blocks[block].params = Run::new(params.start..params.end + 1);
        self.types.push(ty)
    }

    #[inline(always)]
    pub fn inst(&mut self, op: Op, results: &[Type], site: SiteId) -> Run<Value> {
        let results = self.values(results);
        self.insts.push(Inst { op, results, site });
        results
    }

    /// Adds an instruction at the end of any block.
    pub fn inst_in(&mut self, block: BlockId, op: Op, results: &[Type], site: SiteId) -> Run<Value> {
        if block == self.current() {
            return self.inst(op, results, site);
        }
        let results = self.values(results);
        self.late.push((block, Inst { op, results, site }));
        results
    }

    #[inline(always)]
    fn values(&mut self, types: &[Type]) -> Run<Value> {
        let first = self.types.len();
        for &ty in types {
            self.types.push(ty);
        }
        Run::new(first..self.types.len())
    }

    #[inline]
    pub fn constant(&mut self, constant: Constant) -> Operand {
        self.constants.push(constant).into()
    }

    #[inline]
    pub fn operands(&mut self, operands: &[Operand]) -> Run<Operand> {
        self.operands.add(operands.iter().copied())
    }

    pub fn cases(&mut self, cases: impl IntoIterator<Item = Case>) -> Run<Case> {
        self.cases.add(cases)
    }

    #[inline]
    pub fn end(&mut self, block: BlockId, terminator: Terminator, site: SiteId) {
        let block = &mut self.blocks[block];
        (block.terminator, block.site) = (terminator, site);
    }

    /// Starts a block with the terminator of the current one, which must then be given another.
    pub fn split_off_end(&mut self) -> BlockId {
        let Block { terminator, site, .. } = self.blocks[self.current()];
        let block = self.open_block(site);
        self.end(block, terminator, site);
        block
    }

    #[inline]
    pub fn jump(&mut self, from: BlockId, target: BlockId, arguments: &[Operand], site: SiteId) {
        let arguments = self.operands(arguments);
        self.end(from, Terminator::Jump(Edge { target, arguments }), site);
    }

    pub fn mark(&self) -> BuilderMark {
        BuilderMark {
            blocks: self.blocks.len(),
            insts: self.insts.len(),
            types: self.types.len(),
            constants: self.constants.len(),
            operands: self.operands.len(),
            cases: self.cases.len(),
            late: self.late.len(),
        }
    }

    /// Forgets the blocks that were started since the mark. What was added to older ones stays, and must have made
    /// no values.
    pub fn rewind(&mut self, mark: BuilderMark) {
        self.blocks.truncate(mark.blocks);
        self.insts.truncate(mark.insts);
        self.types.truncate(mark.types);
        self.constants.truncate(mark.constants);
        self.operands.truncate(mark.operands);
        self.cases.truncate(mark.cases);
        self.late.extract_if(mark.late.., |(block, _)| block.index() >= mark.blocks).for_each(drop);
    }

    /// The bytes in use, roughly.
    pub fn size(&self) -> usize {
        self.blocks.len() * size_of::<Block>()
            + (self.insts.len() + self.late.len()) * size_of::<Inst>()
            + self.constants.len() * size_of::<Constant>()
            + self.cases.len() * size_of::<Case>()
            + (self.operands.len() + self.types.len()) * size_of::<Operand>()
    }

    /// Hands over the function, and leaves the builder empty.
    pub fn finish(&mut self, heading: Heading) -> Function {
        self.seal();
        if !self.late.is_empty() {
            self.place_late_insts();
        }
        let Self { blocks, insts, types, constants, operands, cases, .. } = self.take();
        let Heading { id, name, exported, signature, site } = heading;
        Function { id, name, exported, signature, site, blocks, insts, types, constants, operands, cases }
    }

    /// A small function is copied, so that it wastes no room and the next one finds its tables grown and warm.
    fn take(&mut self) -> Self {
        if self.size() > 1 << 16 {
            return std::mem::take(self);
        }
        let copy = Self {
            blocks: self.blocks.clone(),
            insts: self.insts.clone(),
            types: self.types.clone(),
            constants: self.constants.clone(),
            operands: self.operands.clone(),
            cases: self.cases.clone(),
            late: Vec::new(),
        };
        self.rewind(Self::default().mark());
        copy
    }

    fn place_late_insts(&mut self) {
        self.late.sort_by_key(|&(block, _)| block);
        let mut insts = Vec::with_capacity(self.insts.len() + self.late.len());
        let mut late = self.late.drain(..).peekable();
        for id in self.blocks.keys() {
            let (block, start) = (&mut self.blocks[id], insts.len());
            insts.extend_from_slice(&self.insts.values()[block.insts.range()]);
            while let Some((_, inst)) = late.next_if(|&(block, _)| block == id) {
                insts.push(inst);
            }
            block.insts = Run::new(start..insts.len());
        }
        self.insts = insts.into();
    }
}
