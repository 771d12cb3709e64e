//! How much more memory Linux will back, by `/proc` and the cgroups.
//!
//! Nothing here allocates: it runs when memory is at its scarcest.

use std::fs::File;
use std::io::Read;
use std::os::fd::FromRawFd;

/// The bytes that the process can have beyond those it holds, if a limit is known.
pub fn available_memory() -> Option<u64> {
    available(b"")
}

/// The tightest known limit, with `/proc` and `/sys` looked up under `root`.
fn available(root: &[u8]) -> Option<u64> {
    [system_room(root), cgroup_room(root), address_space_room(root)].into_iter().flatten().min()
}

fn system_room(root: &[u8]) -> Option<u64> {
    Some(total(&[root, b"/proc/meminfo"], &["MemAvailable:"])? * 1024)
}

fn address_space_room(root: &[u8]) -> Option<u64> {
    let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: libc::RLIM_INFINITY };
    // SAFETY: `limit` is valid to write, and stays unlimited if the call fails.
    unsafe { libc::getrlimit(libc::RLIMIT_AS, &mut limit) };
    let limit = Some(limit.rlim_cur).filter(|&limit| limit != libc::RLIM_INFINITY)?;
    let used = total(&[root, b"/proc/self/status"], &["VmSize:"]).unwrap_or(0);
    Some(limit.saturating_sub(used * 1024))
}

/// Where one version of cgroups keeps its memory figures.
struct CgroupFiles {
    mount: &'static str,
    limits: &'static [&'static str],
    usage: &'static str,
    /// The lines of `memory.stat` for what counts as usage but gives way.
    reclaimable: &'static [&'static str],
}

const CGROUP_V1: CgroupFiles = CgroupFiles {
    mount: "/sys/fs/cgroup/memory",
    limits: &["/memory.limit_in_bytes"],
    usage: "/memory.usage_in_bytes",
    reclaimable: &["total_inactive_file ", "total_active_file "],
};

const CGROUP_V2: CgroupFiles = CgroupFiles {
    mount: "/sys/fs/cgroup",
    // Past `memory.high` the kernel all but stops a process that has nothing to give back.
    limits: &["/memory.max", "/memory.high"],
    usage: "/memory.current",
    reclaimable: &["inactive_file ", "active_file ", "slab_reclaimable "],
};

/// The least room in our cgroup and its ancestors. In a container only the last may be visible.
fn cgroup_room(root: &[u8]) -> Option<u64> {
    let room_by = |membership: &[u8]| {
        let mut fields = membership.splitn(3, |&byte| byte == b':').skip(1);
        let (controllers, group) = (fields.next()?, fields.next()?);
        let files = match controllers {
            [] => &CGROUP_V2,
            _ if controllers.split(|&byte| byte == b',').any(|name| name == b"memory") => {
                &CGROUP_V1
            }
            _ => return None,
        };
        let ends = (0..=group.len()).filter(|&end| group.get(end).is_none_or(|&byte| byte == b'/'));
        ends.filter_map(|end| files.room(root, &group[..end])).min()
    };
    let mut least = None;
    for_each_line(&[root, b"/proc/self/cgroup"], |line| {
        least = least.into_iter().chain(room_by(line)).min();
    });
    least
}

impl CgroupFiles {
    fn room(&self, root: &[u8], group: &[u8]) -> Option<u64> {
        let figure =
            |file: &str, keys| total(&[root, self.mount.as_bytes(), group, file.as_bytes()], keys);
        let limit = self.limits.iter().filter_map(|file| figure(file, &[""])).min()?;
        let reclaimable = figure("/memory.stat", self.reclaimable).unwrap_or(0);
        Some(limit.saturating_sub(figure(self.usage, &[""])?.saturating_sub(reclaimable)))
    }
}

/// The sum of the numbers that follow any of `keys` at the start of a line, if there are any.
fn total(path: &[&[u8]], keys: &[&str]) -> Option<u64> {
    let mut sum = None;
    let number = |line: &[u8]| -> Option<u64> {
        let rest = keys.iter().find_map(|key| line.strip_prefix(key.as_bytes()))?;
        str::from_utf8(rest).ok()?.split_whitespace().next()?.parse().ok()
    };
    for_each_line(path, |line| {
        sum = sum.into_iter().chain(number(line)).reduce(u64::saturating_add)
    });
    sum
}

/// Room for the longest path, and the fields before it.
const LINE_BYTES: usize = libc::PATH_MAX as usize + 256;

/// Visits each line of the file whose path is `parts` joined, if it can be read. A line too long to
/// hold a path is skipped.
fn for_each_line(parts: &[&[u8]], mut visit: impl FnMut(&[u8])) -> Option<()> {
    let (mut text, mut held, mut is_skipping) = ([0; LINE_BYTES], 0, false);
    for part in parts {
        text[..LINE_BYTES - 1].get_mut(held..held + part.len())?.copy_from_slice(part);
        held += part.len();
    }
    // SAFETY: a zero ends the path, and the descriptor is new. `File::open` would allocate.
    let mut file =
        match unsafe { libc::open(text.as_ptr().cast(), libc::O_RDONLY | libc::O_CLOEXEC) } {
            ..0 => return None,
            // SAFETY: as above.
            descriptor => unsafe { File::from_raw_fd(descriptor) },
        };
    held = 0;
    while let more @ 1.. = file.read(&mut text[held..]).ok()? {
        let (end, mut start) = (held + more, 0);
        while let Some(len) = text[start..end].iter().position(|&byte| byte == b'\n') {
            if !std::mem::take(&mut is_skipping) {
                visit(&text[start..][..len]);
            }
            start += len + 1;
        }
        text.copy_within(start..end, 0);
        is_skipping |= end - start == LINE_BYTES;
        held = (end - start) % LINE_BYTES;
    }
    Some(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::fs;

    fn available_with(name: &str, files: &[(&str, &str)]) -> Option<u64> {
        let root = std::env::temp_dir().join(format!("fastfib-{name}-{}", std::process::id()));
        let meminfo = [("proc/meminfo", "MemTotal: 9000 kB\nMemAvailable: 8000 kB\n")];
        for (path, text) in meminfo.iter().chain(files) {
            fs::create_dir_all(root.join(path).parent().unwrap()).unwrap();
            fs::write(root.join(path), text).unwrap();
        }
        let room = available(root.as_os_str().as_encoded_bytes());
        fs::remove_dir_all(root).unwrap();
        room
    }

    #[test]
    fn without_cgroups_available_memory_decides() {
        assert_eq!(available_with("plain", &[]), Some(8000 * 1024));
    }

    #[test]
    fn a_v2_ancestor_limits_and_page_cache_gives_way() {
        let files = [
            ("proc/self/cgroup", "0::/pod/app\n"),
            ("sys/fs/cgroup/pod/app/memory.max", "max\n"),
            ("sys/fs/cgroup/pod/app/memory.current", "100\n"),
            ("sys/fs/cgroup/pod/memory.max", "5000\n"),
            ("sys/fs/cgroup/pod/memory.current", "4000\n"),
            ("sys/fs/cgroup/pod/memory.stat", "anon 1\ninactive_file 700\nactive_file 50\n"),
        ];
        assert_eq!(available_with("v2", &files), Some(1750));
    }

    #[test]
    fn the_throttling_limit_counts_and_reclaimable_slab_gives_way() {
        let stat = "anon 1\n".repeat(2000) + "slab_reclaimable 300\nslab_unreclaimable 70\n";
        for max in ["max\n", "9000\n"] {
            let files = [
                ("proc/self/cgroup", "0::/\n"),
                ("sys/fs/cgroup/memory.max", max),
                ("sys/fs/cgroup/memory.high", "5000\n"),
                ("sys/fs/cgroup/memory.current", "4000\n"),
                ("sys/fs/cgroup/memory.stat", &stat),
            ];
            assert_eq!(available_with("high", &files), Some(1300));
        }
    }

    #[test]
    fn a_long_group_is_found_after_many_long_lines() {
        let group = format!("/{}", "g:".repeat(100)).repeat(15);
        let others =
            format!("3:cpu:{group}\n").repeat(9) + "2:pids:/" + &"x".repeat(3 * LINE_BYTES);
        let (limit, usage) = (
            format!("sys/fs/cgroup{group}/memory.max"),
            format!("sys/fs/cgroup{group}/memory.current"),
        );
        let memberships = format!("{others}\n0::{group}\n");
        let files = [("proc/self/cgroup", &*memberships), (&limit, "3000\n"), (&usage, "1000\n")];
        assert_eq!(available_with("long", &files), Some(2000));
    }

    #[test]
    fn a_v1_container_sees_its_limit_at_the_mount() {
        let files = [
            ("proc/self/cgroup", "5:cpu,cpuacct:/docker/abc\n4:memory:/docker/abc\n"),
            ("sys/fs/cgroup/memory/memory.limit_in_bytes", "3000\n"),
            ("sys/fs/cgroup/memory/memory.usage_in_bytes", "1000\n"),
        ];
        assert_eq!(available_with("v1", &files), Some(2000));
    }
}
