//! What to list, as plain data. Flags, keywords and the state of a run all become one of these.

mod constraints;
pub(crate) mod generators;
mod keywords;
mod own_test;

pub use constraints::{Allowed, Constraints, Content};
pub use own_test::OwnTest;

use orbitgen::{Control, Error, Group, Plan, Result, Setting, Vectors};
use serde::{Deserialize, Serialize};

/// The order of a list.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
pub enum Order {
    /// Increasing sum, then decreasing lexicographic, as in Sage
    #[default]
    Graded,
    /// Decreasing lexicographic
    Lex,
    /// Whatever is fastest
    Any,
}

impl From<Order> for orbitgen::Order {
    fn from(order: Order) -> Self {
        match order {
            Order::Graded => Self::Graded,
            Order::Lex => Self::Lex,
            Order::Any => Self::Any,
        }
    }
}

/// Which vector stands for an orbit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
pub enum Form {
    /// The lexicographically greatest
    #[default]
    Greatest,
    /// One that the engine chooses, which is far quicker for large objects
    Any,
}

/// Everything that decides which vectors a list has, and their order.
///
/// A new field needs `#[serde(default)]`, so that earlier state is still read. Unknown fields are
/// refused, so that no release resumes a job that it only half understands.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Job {
    /// The symmetries.
    #[serde(with = "generators")]
    pub group: Group,
    /// What the vectors satisfy.
    pub constraints: Constraints,
    /// Which vector stands for each orbit.
    #[serde(default)]
    pub form: Form,
    /// The order of the vectors.
    pub order: Order,
    /// Index and count, each a part of the one before.
    pub shards: Vec<(u64, u64)>,
    /// The list starts just after this vector.
    pub after: Option<Vec<u32>>,
    /// The most vectors to list.
    pub limit: Option<u64>,
}

impl Job {
    /// The whole list, in graded order.
    pub fn new(group: Group, constraints: Constraints) -> Self {
        Self {
            group,
            constraints,
            form: Form::Greatest,
            order: Order::Graded,
            shards: vec![],
            after: None,
            limit: None,
        }
    }

    /// The same, within the basis that the group's file describes.
    pub fn in_stated_sector(mut self) -> Result<Self> {
        let Some(sector) =
            self.group.stated_sector().filter(|_| self.group.alphabet().is_none()).cloned()
        else {
            return Err(Error::Input(format!(
                "{} needs a group from a file of spin-ed that states its sectors, and no other symmetry of the values",
                Setting::Sector
            )));
        };
        let (degree, constraints) = (self.group.degree(), &mut self.constraints);
        constraints.max_part = Some(constraints.max_part.unwrap_or(1).min(1));
        constraints.content.extend(sector.weight.map(|up| (None, vec![degree - up, up])));
        constraints.character = Some(sector.character);
        if sector.has_flip {
            self.group = self.group.with_values(&Group::parse("symmetric:2")?)?;
        }
        Ok(self)
    }

    /// The library's set. Whoever lists it applies `order` and `limit`.
    pub fn vectors(&self) -> Result<Vectors> {
        let all = self.group.vectors(&self.constraints.to_library()?)?;
        let part =
            self.shards.iter().try_fold(all, |set, &(index, count)| set.shard(index, count))?;
        let rest = self.after.iter().try_fold(part, |set, vector| set.after(vector))?;
        if self.form == Form::Any { rest.in_any_form() } else { Ok(rest) }
    }

    /// How the list would be made in this order. `vectors` are the job's own.
    pub fn plan(&self, vectors: &Vectors, order: Order, control: &Control) -> Result<Plan> {
        match self.limit {
            Some(limit) => vectors.expecting(limit).plan(order.into(), control),
            None => vectors.plan(order.into(), control),
        }
    }

    /// The order of the list in a file. Greatest vectors in no order cost as much as in lexicographic
    /// order, in which a run can be resumed by any later release.
    pub fn order_in_a_file(&self) -> Order {
        if self.order == Order::Any && self.form == Form::Greatest {
            Order::Lex
        } else {
            self.order
        }
    }

    /// One spelling for jobs that ask the same.
    pub(crate) fn normalized(mut self) -> Self {
        self.constraints.normalize(self.group.degree());
        self.shards.retain(|&(_, count)| count > 1);
        self
    }
}
