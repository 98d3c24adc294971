//! How much memory the process may have, and how much it has. Most of this is known on Linux alone.

use std::path::Path;
use std::sync::LazyLock;

use crate::{Cause, Failure};

/// A limit on memory, and who set it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Allowance {
    /// The limit.
    pub bytes: u64,
    setter: Setter,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Setter {
    User,
    Machine,
    Ulimit,
    Cgroup,
    Slurm,
}

impl Setter {
    fn sets(self, bytes: Option<u64>) -> Allowance {
        bytes.map_or(Allowance::UNLIMITED, |bytes| Allowance { bytes, setter: self })
    }
}

/// The limit that this process shares with its children.
static SHARED: LazyLock<Allowance> = LazyLock::new(|| {
    // The kernel kills at these limits without a word, and the monitor looks only now and then.
    let with_margin = |bytes: u64| bytes - (bytes / 8).min(512 << 20);
    Setter::Slurm.sets(slurm().map(with_margin)).or_less(Setter::Cgroup.sets(cgroup(Path::new("/")).map(with_margin)))
});

impl Allowance {
    /// No limit.
    pub const UNLIMITED: Self = Self { bytes: u64::MAX, setter: Setter::Machine };

    /// The least of the system's limits and the user's. The user's replaces the machine's, since there may be swap.
    pub fn least(given: Option<u64>) -> Self {
        let own = if given.is_some() { Setter::User.sets(given) } else { Self::of_machine() };
        own.or_less(*SHARED).or_less(Setter::Ulimit.sets(address_space()))
    }

    /// The equal share of one of several processes. Each has a `ulimit` of its own besides.
    pub fn share(processes: usize) -> u64 {
        Self::of_machine().or_less(*SHARED).bytes / processes as u64
    }

    fn of_machine() -> Self {
        Setter::Machine.sets(kilobytes("/proc/meminfo", "MemTotal:"))
    }

    fn or_less(self, other: Self) -> Self {
        if other.bytes < self.bytes { other } else { self }
    }

    fn mend(self) -> &'static str {
        match self.setter {
            Setter::User | Setter::Machine => "raise it with --max-memory",
            Setter::Ulimit => "ulimit sets it, and --max-memory can only lower it; raise it with ulimit -v or -d",
            Setter::Cgroup => "the cgroup sets it, and --max-memory can only lower it; give the container more",
            Setter::Slurm => "Slurm sets it, and --max-memory can only lower it; raise it with sbatch --mem",
        }
    }

    /// The failure of a job that has grown past this limit.
    pub fn exceeded(self) -> Failure {
        Failure::new(
            Cause::Limit,
            format!("the job grew past its memory limit of {} bytes; {}", self.bytes, self.mend()),
        )
    }

    /// A failure, whose advice on memory names whoever set this limit.
    pub fn explain(self, failure: Failure) -> Failure {
        Failure::new(failure.cause, failure.message.replace(Self::UNLIMITED.mend(), self.mend()))
    }
}

/// The memory that the process holds.
pub fn resident() -> Option<u64> {
    kilobytes("/proc/self/status", "VmRSS:")
}

/// The most that it has held.
pub fn peak() -> Option<u64> {
    kilobytes("/proc/self/status", "VmHWM:")
}

/// A size in the kernel's files on this process or machine.
fn kilobytes(file: &str, key: &str) -> Option<u64> {
    let text = std::fs::read_to_string(file).ok()?;
    let number = text.lines().find_map(|line| line.strip_prefix(key))?.split_whitespace().next()?;
    Some(number.parse::<u64>().ok()? << 10)
}

/// The lesser of `ulimit -v` and `ulimit -d`. Past it an allocation fails, which aborts the process.
pub fn address_space() -> Option<u64> {
    #[cfg(target_os = "linux")]
    {
        use rustix::process::{Resource, getrlimit};
        [Resource::As, Resource::Data].into_iter().filter_map(|resource| getrlimit(resource).current).min()
    }
    #[cfg(not(target_os = "linux"))]
    None
}

/// What Slurm gave the job on this node. It counts in megabytes, and 0 means all.
fn slurm() -> Option<u64> {
    let number = |name: &str| std::env::var(name).ok()?.trim().parse::<u64>().ok().filter(|&number| number > 0);
    let cores = number("SLURM_CPUS_ON_NODE").or_else(|| number("SLURM_CPUS_PER_TASK")).unwrap_or(1);
    let megabytes = number("SLURM_MEM_PER_NODE").or_else(|| number("SLURM_MEM_PER_CPU")?.checked_mul(cores))?;
    megabytes.checked_mul(1 << 20)
}

/// The least limit of the process's control group and those above it, in either version, under a root folder.
fn cgroup(root: &Path) -> Option<u64> {
    let memberships = std::fs::read_to_string(root.join("proc/self/cgroup")).ok()?;
    let limit_in = |membership: &str| {
        let (controllers, group) = membership.split_once(':')?.1.split_once(':')?;
        let (mount, file) = match controllers {
            "" => ("sys/fs/cgroup", "memory.max"),
            _ if controllers.split(',').any(|name| name == "memory") => {
                ("sys/fs/cgroup/memory", "memory.limit_in_bytes")
            }
            _ => return None,
        };
        let read =
            |group: &Path| std::fs::read_to_string(root.join(mount).join(group).join(file)).ok()?.trim().parse().ok();
        Path::new(group.trim_start_matches('/')).ancestors().filter_map(read).min()
    };
    memberships.lines().filter_map(limit_in).min()
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_control_group_has_the_least_limit_on_its_way_to_the_root() {
        let root = std::env::temp_dir().join(format!("manin-cgroup-{}", std::process::id()));
        let write = |path: &str, text: &str| {
            std::fs::create_dir_all(root.join(path).parent().unwrap()).unwrap();
            std::fs::write(root.join(path), text).unwrap();
        };
        write("proc/self/cgroup", "0::/job/step\n");
        write("sys/fs/cgroup/job/step/memory.max", "max\n");
        assert_eq!(super::cgroup(&root), None);
        write("sys/fs/cgroup/job/memory.max", "5000\n");
        assert_eq!(super::cgroup(&root), Some(5000));
        write("proc/self/cgroup", "5:cpu:/other\n4:memory:/job\n");
        write("sys/fs/cgroup/memory/job/memory.limit_in_bytes", "9223372036854771712\n");
        write("sys/fs/cgroup/memory/memory.limit_in_bytes", "7000\n");
        assert_eq!(super::cgroup(&root), Some(7000));
        std::fs::remove_dir_all(root).unwrap();
    }
}
