//! How much more memory Linux will back, by `/proc` and the cgroups.
//!
//! Nothing here allocates: it runs when memory is at its scarcest.

use std::ffi::OsStr;
use std::fs::File;
use std::io::Read;
use std::os::unix::ffi::OsStrExt;

use super::unix::address_space_limit;

/// The bytes that the process can have beyond those it holds, if a limit is known.
pub fn available_memory() -> Option<u64> {
    available("")
}

/// The tightest known limit, with `/proc` and `/sys` looked up under `root`.
fn available(root: &str) -> Option<u64> {
    [system_room(root), cgroup_room(root), address_space_room(root)].into_iter().flatten().min()
}

fn system_room(root: &str) -> Option<u64> {
    Some(number(&[root, "/proc/meminfo"], "MemAvailable:")? * 1024)
}

fn address_space_room(root: &str) -> Option<u64> {
    let limit = address_space_limit()?;
    Some(limit.saturating_sub(number(&[root, "/proc/self/status"], "VmSize:").unwrap_or(0) * 1024))
}

/// Where one version of cgroups keeps its memory figures.
struct CgroupFiles {
    mount: &'static str,
    limit: &'static str,
    usage: &'static str,
    /// The lines of `memory.stat` for page cache, which counts as usage but gives way.
    cache: [&'static str; 2],
}

const CGROUP_V1: CgroupFiles = CgroupFiles {
    mount: "/sys/fs/cgroup/memory",
    limit: "/memory.limit_in_bytes",
    usage: "/memory.usage_in_bytes",
    cache: ["total_inactive_file ", "total_active_file "],
};

const CGROUP_V2: CgroupFiles = CgroupFiles {
    mount: "/sys/fs/cgroup",
    limit: "/memory.max",
    usage: "/memory.current",
    cache: ["inactive_file ", "active_file "],
};

/// The least room in our cgroup and its ancestors. In a container only the last may be visible.
fn cgroup_room(root: &str) -> Option<u64> {
    let mut text = [0; FILE_BYTES];
    let memberships = read(&[root, "/proc/self/cgroup"], &mut text)?.lines();
    let rooms = memberships.filter_map(|line| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let files = match controllers {
            "" => &CGROUP_V2,
            _ if controllers.split(',').any(|name| name == "memory") => &CGROUP_V1,
            _ => return None,
        };
        std::iter::successors(Some(group), |group| Some(group.rsplit_once('/')?.0))
            .filter_map(|group| {
                let figure = |file, key| number(&[root, files.mount, group, file], key);
                let limit = figure(files.limit, "")?;
                let cache = files.cache.iter().filter_map(|key| figure("/memory.stat", key)).sum();
                Some(limit.saturating_sub(figure(files.usage, "")?.saturating_sub(cache)))
            })
            .min()
    });
    rooms.min()
}

const FILE_BYTES: usize = 2048;

/// The number after `key`, on the first line of a file that starts with `key`.
fn number(path: &[&str], key: &str) -> Option<u64> {
    let mut text = [0; FILE_BYTES];
    let rest = read(path, &mut text)?.lines().find_map(|line| line.strip_prefix(key))?;
    rest.split_whitespace().next()?.parse().ok()
}

/// The start of the file whose path is the concatenation of `parts`.
fn read<'a>(parts: &[&str], text: &'a mut [u8]) -> Option<&'a str> {
    let mut end = 0;
    for part in parts {
        text.get_mut(end..end + part.len())?.copy_from_slice(part.as_bytes());
        end += part.len();
    }
    let mut file = File::open(OsStr::from_bytes(&text[..end])).ok()?;
    let length = file.read(text).ok()?;
    Some(text[..length].utf8_chunks().next()?.valid())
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
        let room = available(root.to_str().unwrap());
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
    fn a_v1_container_sees_its_limit_at_the_mount() {
        let files = [
            ("proc/self/cgroup", "5:cpu,cpuacct:/docker/abc\n4:memory:/docker/abc\n"),
            ("sys/fs/cgroup/memory/memory.limit_in_bytes", "3000\n"),
            ("sys/fs/cgroup/memory/memory.usage_in_bytes", "1000\n"),
        ];
        assert_eq!(available_with("v1", &files), Some(2000));
    }
}
