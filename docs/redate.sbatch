#!/bin/bash
#SBATCH --job-name=redate
#SBATCH --output=redate-%A-%a.out
#
# Each task of the array does one part of IN, and a last job merges their summaries:
#
#   sbatch --array=0-99 redate.sbatch 100 IN OUT RECORDS [FLAG...]         rewrite into OUT
#   sbatch --array=0-99 redate.sbatch dates 100 IN OUT RECORDS [FLAG...]   one Parquet file a part in OUT
#
# RECORDS is a directory that every node can reach. To finish some parts, submit
# the same line with only those in --array. The number of parts is an argument
# because SLURM_ARRAY_TASK_COUNT would then be smaller.
set -eu

command=rewrite prefix=
if [[ ${1:-} == dates ]]; then
	command=dates prefix=dates-
	shift
fi
parts=${1:?the number of parts} in=${2:?IN} out=${3:?OUT} records=${4:?RECORDS}
shift 4
task=${SLURM_ARRAY_TASK_ID:?submit this script with sbatch --array}
if [[ ! $parts =~ ^[1-9][0-9]*$ ]] || ((task >= parts)); then
	echo "there is no part $task of $parts; the first part is 0" >&2
	exit 2
fi
stem=$records/$prefix # of the name of each record

# redate marks its summary itself, but only once it has started.
mark_unfinished() {
	local summary=${stem}part-$1-of-$parts.json
	printf '{"version": 1, "redate": "", "command": "%s", "shard": "%d/%d", "started": "%s", "exit_code": 2, "unfinished": true}\n' \
		"$command" "$1" "$parts" "$started" >"$summary.$task.tmp"
	mv -f "$summary.$task.tmp" "$summary"
}

# A task that never starts cannot take back its earlier success, so the first task
# does that for all. Summaries newer than the claim are this array's own. Slurm does
# not tell the tasks of a list such as 3,17, but those have failed already.
mark_older_summaries() {
	local first=${SLURM_ARRAY_TASK_MIN:-0} last=${SLURM_ARRAY_TASK_MAX:-0} part
	((last - first + 1 == ${SLURM_ARRAY_TASK_COUNT:-0})) || return 0
	for ((part = first; part <= last && part < parts; part++)); do
		if [[ ${stem}part-$part-of-$parts.json -ot $claim ]]; then
			mark_unfinished "$part"
		fi
	done
}

# The merge job starts when every task has ended, however it has.
submit_merge() {
	sbatch --job-name=redate-merge --dependency="afterany:$SLURM_ARRAY_JOB_ID" --time=10 --output=redate-%j-merge.out \
		${SLURM_JOB_PARTITION:+"--partition=$SLURM_JOB_PARTITION"} ${SLURM_JOB_ACCOUNT:+"--account=$SLURM_JOB_ACCOUNT"} \
		/dev/stdin "$stem" "$parts" "$claim" <<-'MERGE'
			#!/bin/bash
			stem=$1 parts=$2 claim=$3
			rmdir "$claim"
			exec redate merge --summary "${stem}job.json" --metrics "${stem}job.prom" --report "${stem}job.html" \
				-- "${stem}part-"*"-of-$parts.json"
		MERGE
}

mkdir -p "$records"
started=$(date -u +%Y-%m-%dT%H:%M:%SZ)
rm -f "${stem}job.json" "${stem}job.html"
mark_unfinished "$task"

# Only one task can make this directory. A requeued task may come after the merge job, and must not mark the others.
claim=$records/.array-${SLURM_ARRAY_JOB_ID:-}
if [[ -n ${SLURM_ARRAY_JOB_ID:-} ]] && mkdir "$claim" 2>/dev/null; then
	[[ ${SLURM_RESTART_COUNT:-0} != 0 ]] || mark_older_summaries
	submit_merge || echo "cannot submit the merge job from this node; run redate merge when the array has ended" >&2
fi

part=${stem}part-$task-of-$parts
share=(--shard "$task/$parts" --jobs "${SLURM_CPUS_PER_TASK:-1}" --summary "$part.json")
if [[ $command == dates ]]; then
	mkdir -p "$out"
	exec redate dates "$in" -o "$out/part-$task-of-$parts.parquet" "${share[@]}" "$@"
fi
exec redate "$in" -o "$out" "${share[@]}" --state "$part.state" --log "$part.jsonl" "$@"
