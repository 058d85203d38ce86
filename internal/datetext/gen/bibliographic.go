package main

import "strings"

// bibliographic lists what CLDR lacks: the abbreviations of library catalogues
// and style guides, older spellings, and Latin. Months are separated by "|".
var bibliographic = map[string]string{
	"en":    "|febr|||||||sept|||",
	"ca":    "||||||||sept|||",
	"cs":    "|ún|břez||květ|||||||pros",
	"da":    "|febr|||||||sept|||",
	"de":    "|febr feber|maerz mrz mär||||||sept|||",
	"de-at": "jaenner jaen jänn|||||||||||",
	"es":    "|febr|mzo||||||set sept setiembre sbre|obre|nbre|dbre",
	"fr":    "jan|fév||||jui|jui juill||sep|||", // "jui" is sure only in Morocco
	"hu":    "|feb|||||||sept|||",
	"id":    "|peb pebruari||||||ag agt agst|sept||nop nopember|",
	"it":    "genn|febbr|||magg||lugl|ag|sett|||",
	"nl":    "|febr|||||||sept|||",
	"no":    "|febr|||||||sept|||",
	"pl":    "stycz|||kwiec||czerw||sierp|wrzes|paźdz|listop|grudz",
	"pt":    "|||||||ag|sept|||",
	"ru":    "|фев|||||||сен||ноя|",
	"sv":    "|febr|||||||sept|||",
	"la": "ianuarius ianuarii ianuario ianuariis januarius januarii januario ian|" +
		"februarius februarii februario februariis febr|" +
		"martius martii martio martiis mart|" +
		"aprilis aprili aprilibus|" +
		"maius maii maio maiis majus maji|" +
		"iunius iunii iunio iuniis junius junii iun|" +
		"iulius iulii iulio iuliis julius julii iul|" +
		"augustus augusti augusto augustis|" +
		"september septembris septembri septembribus sept|" +
		"october octobris octobri octobribus|" +
		"november novembris novembri novembribus|" +
		"december decembris decembri decembribus",
}

func bibliographicNames() map[string]names {
	locales := map[string]names{}
	for locale, row := range bibliographic {
		months := strings.Split(row, "|")
		if len(months) != 12 {
			panic("the bibliographic row of " + locale + " does not have twelve months")
		}
		locales[locale] = names{}
		for i, forms := range months {
			for _, form := range strings.Fields(forms) {
				locales[locale][name{lower(form), i + 1}] = true
			}
		}
	}
	return locales
}
