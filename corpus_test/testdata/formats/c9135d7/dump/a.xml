<date><day>02</day><month>05</month></date>
