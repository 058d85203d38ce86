package cli

import (
	"errors"
	"fmt"

	"github.com/redate/redate/internal/option"
	"github.com/redate/redate/internal/output/report"
	"github.com/redate/redate/internal/storage/destination"
)

// value is the [pflag.Value] of every flag.
type value struct {
	option.Value
	name      string
	group     string // its heading in --help
	inProject bool   // a discovered settings file may set it
	given     string // its latest text
}

// Set refuses an empty text, which an unset shell variable gives, and a second text that would replace the first.
func (v *value) Set(text string) error {
	takesOne := v.Form == option.TextForm || v.Form == option.PathForm
	switch {
	case text == "" && v.name != "config":
		return errors.New("it is empty; is a variable not set?")
	case takesOne && v.given != "" && v.given != text:
		return fmt.Errorf("it takes one value, and has %q already", v.given)
	}
	v.given = text
	return v.Value.Set(text)
}

// String gives no default, as the usage texts state them.
func (v *value) String() string { return "" }

// Type tells pflag and cobra which flags take no value, and which may be repeated.
func (v *value) Type() string {
	switch v.Form {
	case option.SwitchForm:
		return "bool"
	case option.ListForm:
		return "stringArray"
	}
	return "string"
}

func shardOf(target *destination.Split) option.Value {
	return option.Value{Set: func(text string) error {
		part, parts, valid := report.ParseShard(text)
		if !valid {
			return errors.New("it must be I/N with I counted from zero, such as 0/4 to 3/4")
		}
		*target = destination.Split{Part: part, Parts: parts}
		return nil
	}}
}
