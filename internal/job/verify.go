package job

import (
	"bufio"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"path"
	"slices"

	"github.com/redate/redate/internal/container"
	"github.com/redate/redate/internal/container/codec"
	"github.com/redate/redate/internal/datetext"
	"github.com/redate/redate/internal/event"
	"github.com/redate/redate/internal/fixity"
	"github.com/redate/redate/internal/fixity/checksum"
	"github.com/redate/redate/internal/fixity/find"
	"github.com/redate/redate/internal/storage"
	"github.com/redate/redate/internal/storage/destination"
	"github.com/redate/redate/internal/verify"
	"github.com/redate/redate/internal/vocabulary"
	"github.com/redate/redate/rewrite"
	"github.com/redate/redate/worker"
)

// Verify compares the two paths of a [Config], and keeps the receipt.
type Verify struct {
	*verify.Run
	Counts  map[verify.Verdict]int64
	Changes int64

	config  Config
	receipt destination.Record
}

// OpenVerify reads the map and the fixes, and finds out whether the receipt can be written.
func OpenVerify(ctx context.Context, c Config) (*Verify, error) {
	files := &Rewrite{Job: newJob(c)}
	err := cmp.Or(files.readFiles(), files.config.validate())
	if err != nil {
		return nil, err
	}
	c = files.config
	filter := worker.NewFilter(c.Config)
	compared := verify.Config{
		Before: verify.Tree{Root: c.Paths[0]}, After: verify.Tree{Root: c.Paths[1]}, Jobs: c.Jobs, Hashes: c.Receipt != "",
		Lang: c.Rules.Lang, Spellings: c.Rules.Spellings.Months(),
		Order:      map[rewrite.DateOrder]datetext.Order{rewrite.DayFirst: datetext.DayFirst, rewrite.MonthFirst: datetext.MonthFirst}[c.Rules.DateOrder],
		Named:      vocabulary.NamedParts{Months: c.Rules.MonthIn, Days: c.Rules.DayIn, Years: c.Rules.YearIn, Dates: c.Rules.DateIn},
		IsDocument: func(rel string) bool { return container.IsInputName(rel) || filter.Opens(rel) },
		IsSeal: func(rel string) bool {
			return slices.Contains([]find.Kind{find.List, find.BagInfo, find.Bag}, find.KindOf(path.Base(rel)))
		},
		IsOmitted: filter.Omits, OmitsAll: filter.OmitsAll, IsRecord: destination.IsOwnRecord,
		Namesakes: namesakes,
		Fixes: func(before, after, member string) verify.Fix { // the sheet names the file that was rewritten
			if fix := files.fixes.File(before).Fix(member); files.fixes.Names(before) {
				return fix
			}
			return files.fixes.File(after).Fix(member)
		},
	}
	if compared.Before.Store, err = c.Stores.Input(c.Paths[0]); err == nil {
		compared.After.Store, err = c.Stores.Output(c.Paths[1])
	}
	checker := fixity.NewSealChecker(compared.Before.Store, compared.After.Store, c.Paths[1])
	compared.OtherSeals = func(before, after string) (messages []string, err error) {
		holds, err := checker.Broken(ctx, before, after)
		for _, h := range holds {
			messages = append(messages, h.Seal+" vouches for the bytes that it had before")
		}
		return messages, err
	}
	v := &Verify{config: c, Counts: map[verify.Verdict]int64{}}
	if err == nil && c.Receipt != "" {
		v.receipt, err = admitReceipt(ctx, &c)
	}
	if err == nil {
		v.Run, err = verify.Open(ctx, compared)
	}
	return v, err
}

// each runs the tasks on the pool, and gives take their results in order.
func (v *Verify) each(ctx context.Context, take func(*verify.Result)) {
	type item struct {
		task   verify.Task
		result chan *verify.Result
	}
	queue := worker.NewQueue(func(it item) { it.result <- it.task() }, func(it item) {
		if result := <-it.result; result != nil && ctx.Err() == nil {
			take(result)
		}
	})
	defer queue.Wait()
	for task := range v.Tasks {
		queue.Add(item{task, make(chan *verify.Result, 1)}, v.config.Jobs, v.IsRemote())
	}
}

func (v *Verify) tell(r *verify.Result) {
	if r.Err != nil {
		v.config.Sink(&event.Event{Kind: event.Failure, Path: r.Name, Err: r.Err})
	}
	for _, d := range r.Differences {
		found := rewrite.Finding{Kind: rewrite.Kind(d.Kind), Message: d.Message}
		found.Line, found.Column = int64(max(d.Line, 1)), int64(max(d.Column, 1))
		v.config.Sink(&event.Event{Kind: event.Difference, Path: r.Name, Member: d.Member, Finding: found})
	}
}

// namesakes returns the names that a file or its sidecar gets under each codec.
func namesakes(name string) (names []string) {
	shard, _ := checksum.Shard(name)
	stem, _ := codec.SplitName(shard)
	for _, other := range codec.NamesOf(stem) {
		names = append(names, other+name[len(shard):])
	}
	return names
}

func admitReceipt(ctx context.Context, c *Config) (destination.Record, error) {
	for _, tree := range c.Paths {
		if _, isInside := storage.Within(storage.Resolve(c.Receipt), storage.Resolve(tree)); isInside {
			return destination.Record{}, fmt.Errorf("the receipt %s would change %s; put it elsewhere", c.Receipt, tree)
		}
	}
	return destination.NewGuard(c.Stores, destination.Reads{Paths: c.Paths, Others: c.Reads}).Record(ctx, c.Receipt, destination.Report)
}

// Compare tells the sink of each difference and each failure, and returns the exit code. An earlier receipt stays until the new one is complete.
func (v *Verify) Compare(ctx context.Context) (exit int, err error) {
	receipt := bufio.NewWriter(io.Discard)
	var file *destination.RecordWriter
	if v.receipt.Name != "" {
		if file, err = v.receipt.Create(ctx); err != nil {
			return ExitFailed, err
		}
		defer file.Discard()
		receipt.Reset(file)
	}
	lines := json.NewEncoder(receipt)
	v.each(ctx, func(r *verify.Result) {
		if r.Verdict == verify.Added && v.config.Strict {
			r.Differences = []verify.Difference{{Kind: verify.Extra, Message: v.config.Paths[0] + " has no such file"}}
		}
		if v.Counts[r.Verdict]++; r.Err != nil {
			exit = ExitFailed
		} else if len(r.Differences) > 0 {
			exit = max(exit, ExitFindings)
		}
		v.Changes += r.Changes
		_ = lines.Encode(r) // Flush gives the error
		v.tell(r)
	})
	if err = cmp.Or(context.Cause(ctx), receipt.Flush()); err == nil && v.Counts[verify.Same]+v.Counts[verify.Proved] == 0 && exit == ExitDone {
		err = fmt.Errorf("%s holds no file, so nothing is proved", v.config.Paths[0])
	}
	if err == nil && file != nil {
		err = file.Publish()
	}
	if err != nil {
		return cmp.Or(InterruptionCode(ctx), ExitFailed), err
	}
	return exit, nil
}
