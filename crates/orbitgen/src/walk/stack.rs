//! The unvisited part of the tree, as a list of nodes.

use crate::kernel::{BLOCK, Entry};

/// In the [tree of prefixes](super::prefixes), a node stands for the vectors that agree with its row before `position`, and whose entry
/// there is from `floor` to `ceiling`. The row is zero from `position` on. Those vectors are an
/// interval of the lexicographic order, so a list of nodes can be cut anywhere.
/// Other trees give the fields their own meanings, in which `position` grows with the depth.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Node {
    pub sum: u64,
    pub ceiling: u32,
    pub floor: u32,
    pub position: u16,
    /// The row satisfies the constraints, and is the node's only vector.
    pub is_final: bool,
}

impl Node {
    /// Everything that extends a row from `position` on.
    pub fn open(sum: u64, position: usize) -> Self {
        Self { sum, ceiling: u32::MAX, position: position as u16, ..Self::default() }
    }

    /// Whether it has every value at its position.
    #[inline(always)]
    pub fn is_whole(&self) -> bool {
        self.ceiling == u32::MAX && self.floor == 0
    }
}

/// Nodes and their rows. On a walk's stack, the last node holds the greatest vectors.
#[derive(Clone)]
pub(crate) struct Stack<T> {
    /// Blocks in a row.
    pub width: usize,
    pub nodes: Vec<Node>,
    pub blocks: Vec<[T; BLOCK]>,
}

impl<T: Entry> Stack<T> {
    pub fn new(degree: usize) -> Self {
        Self { width: degree.div_ceil(BLOCK).max(1), nodes: Vec::new(), blocks: Vec::new() }
    }

    pub fn root(degree: usize) -> Self {
        let mut stack = Self::new(degree);
        stack.push_entries(Node::open(0, 0), &[]);
        stack
    }

    /// No nodes, for rows of the same length.
    pub fn emptied(&self) -> Self {
        Self { width: self.width, nodes: Vec::new(), blocks: Vec::new() }
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    #[inline(always)]
    pub fn row(&self, index: usize) -> &[[T; BLOCK]] {
        &self.blocks[index * self.width..][..self.width]
    }

    #[inline(always)]
    pub fn push(&mut self, node: Node, row: &[[T; BLOCK]]) {
        self.nodes.push(node);
        self.blocks.extend_from_slice(row);
    }

    /// Puts the nodes of `other` on top.
    pub fn append(&mut self, other: &Self) {
        self.nodes.extend_from_slice(&other.nodes);
        self.blocks.extend_from_slice(&other.blocks);
    }

    /// Moves the top node of `other` to the top of this one.
    pub fn take_top(&mut self, other: &mut Self) {
        let top = other.len() - 1;
        self.push(other.nodes[top], other.row(top));
        other.truncate(top);
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.blocks[..]) + size_of_val(&self.nodes[..])
    }

    /// Pushes a row that starts with `entries`.
    pub fn push_entries(&mut self, node: Node, entries: &[u32]) {
        let start = self.blocks.len();
        self.nodes.push(node);
        self.blocks.resize(start + self.width, [T::default(); BLOCK]);
        let row = self.blocks[start..].as_flattened_mut();
        row.iter_mut().zip(entries).for_each(|(cell, &entry)| *cell = T::narrow(entry));
    }

    #[inline(always)]
    pub fn truncate(&mut self, length: usize) {
        self.nodes.truncate(length);
        self.blocks.truncate(length * self.width);
    }

    /// Takes away the nodes from `index` on.
    pub fn split_off(&mut self, index: usize) -> Self {
        let rest = Self {
            width: self.width,
            nodes: self.nodes.split_off(index),
            blocks: self.blocks.split_off(index * self.width),
        };
        self.nodes.shrink_to_fit();
        self.blocks.shrink_to_fit();
        rest
    }

    /// The start of a node's interval. Nodes are disjoint, so this sorts them.
    pub fn least_vector(&self, index: usize) -> Vec<u32> {
        let (node, row) = (self.nodes[index], self.row(index).as_flattened());
        let mut vector: Vec<u32> = row.iter().map(|entry| entry.value()).collect();
        vector.iter_mut().skip(node.position.into()).take(1).for_each(|entry| *entry = node.floor);
        vector
    }

    /// The least vector above all of the stack's, if there is one that this can name.
    pub fn passed(&self, degree: usize) -> Option<Vec<u32>> {
        let (node, mut vector) = (self.nodes.last()?, self.least_vector(self.len() - 1));
        vector.truncate(degree);
        let position = usize::from(node.position);
        if node.ceiling < u32::MAX {
            vector[position] = node.ceiling + 1;
        } else {
            let last = vector.get_mut(position.checked_sub(1)?)?;
            *last = last.checked_add(1)?;
            vector[position..].fill(0);
        }
        Some(vector)
    }

    /// The same nodes, with another type of entry. The entries must fit.
    pub fn converted<U: Entry>(&self) -> Stack<U> {
        let blocks =
            self.blocks.iter().map(|block| block.map(|entry| U::narrow(entry.value()))).collect();
        Stack { width: self.width, nodes: self.nodes.clone(), blocks }
    }
}

impl Stack<u32> {
    /// The part that comes after `vector`, which must be canonical and satisfy the constraints
    /// unless the walk has a solver.
    pub fn after(&self, vector: &[u32]) -> Self {
        let mut rest = Self::new(vector.len());
        for (index, &node) in self.nodes.iter().enumerate() {
            let start = usize::from(node.position);
            let (prefix, row) = (&vector[..start], self.row(index));
            let own = &row.as_flattened()[..start];
            let entry = vector.get(start).filter(|_| own == prefix);
            if own < prefix || entry.is_some_and(|&entry| entry > node.ceiling) {
                rest.push(node, row);
            } else if entry.is_some_and(|&entry| entry >= node.floor) {
                let mut sum = node.sum;
                for (position, &entry) in vector.iter().enumerate().skip(start) {
                    let floor = if position == start { node.floor } else { 0 };
                    if entry > floor {
                        rest.push_entries(
                            Node { ceiling: entry - 1, floor, ..Node::open(sum, position) },
                            &vector[..position],
                        );
                    }
                    sum += u64::from(entry);
                }
            }
        }
        rest
    }
}
