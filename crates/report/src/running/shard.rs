//! One task's share of work that is spread over several.

use std::str::FromStr;

use crate::Failure;

/// Task `index` of `count`, counted from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    /// Which task this is.
    pub index: u64,
    /// How many there are.
    pub count: u64,
}

impl Shard {
    /// The only task.
    pub const WHOLE: Self = Self { index: 0, count: 1 };

    /// The shard that was given, or else that of this task in a Slurm job array.
    pub fn resolve(given: Option<Self>) -> Result<Self, Failure> {
        let (None, Some(id), Some(count)) = (given, array_variable("ID"), array_variable("COUNT")) else {
            return Ok(given.unwrap_or(Self::WHOLE));
        };
        let first = array_variable("MIN").unwrap_or(0);
        let step = array_variable("STEP").unwrap_or(1).max(1);
        let position = |id: u64| Some(id.checked_sub(first)? / step);
        let is_regular = array_variable("MAX").is_none_or(|last| position(last) == count.checked_sub(1));
        match position(id) {
            _ if count == 1 => Ok(Self::WHOLE),
            Some(index) if is_regular && index < count => Ok(Self { index, count }),
            _ => Err(Failure::input("the indices of this Slurm array have gaps; give --shard I/N")),
        }
    }
}

/// The index of this task, if it is all of its Slurm array. It may be one of a larger array, submitted again.
pub fn lone_task() -> Option<u64> {
    array_variable("ID").filter(|_| array_variable("COUNT") == Some(1))
}

fn array_variable(name: &str) -> Option<u64> {
    std::env::var(format!("SLURM_ARRAY_TASK_{name}")).ok()?.parse().ok()
}

impl FromStr for Shard {
    type Err = &'static str;

    /// I/N. Task N is task 0, so tasks may be numbered from 0 or from 1.
    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let numbers = text
            .split_once('/')
            .and_then(|(index, count)| index.trim().parse::<u64>().ok().zip(count.trim().parse::<u64>().ok()));
        let (index, count) = numbers
            .filter(|&(index, count)| count > 0 && index <= count)
            .ok_or("expected I/N with 0 ≤ I ≤ N, such as 2/8")?;
        Ok(Self { index: index % count, count })
    }
}
