<date><month>Augst</month></date>
