package pdf

import "surety/backend/evidence/doc"

const (
	cellPadX, cellPadY = 4.0, 2.6
	rowLine            = tableSize * 1.3
	// A row up to this height moves to the next page as a whole.
	maxUnbrokenRow = 160
	// A table up to this height is not broken at all.
	maxUnbrokenTable = 190
)

// row holds the lines of each cell.
type row [][]line

func (r row) lines() (count int) {
	for _, cell := range r {
		count = max(count, len(cell))
	}
	return count
}

func (r row) height() float64 {
	if r == nil {
		return 0
	}
	return float64(r.lines())*rowLine + 2*cellPadY
}

// grid is a table broken into lines.
type grid struct {
	columns []doc.Column
	widths  []float64
	header  row
	rows    []row
}

func (g grid) opening() float64 {
	whole, firstTwo := g.header.height(), g.header.height()
	for i, r := range g.rows {
		if whole += r.height(); i < 2 {
			firstTwo += min(r.height(), maxUnbrokenRow)
		}
	}
	if whole <= maxUnbrokenTable {
		return whole
	}
	return firstTwo
}

func (s *setter) layOut(t doc.Table) grid {
	all := t.Rows
	if t.HasHeader() {
		var titles []doc.Text
		for _, column := range t.Columns {
			titles = append(titles, doc.Text{{Text: column.Title, Face: doc.Bold}})
		}
		all = append([][]doc.Text{titles}, all...)
	}
	g := grid{columns: t.Columns, widths: s.columnWidths(t.Columns, all)}
	if !t.HasHeader() && len(t.Columns) == 2 {
		g.widths = []float64{textWidth * 0.27, textWidth * 0.73}
	}
	for _, cells := range all {
		r := make(row, len(cells))
		for i, cell := range cells {
			r[i] = s.wrap(cell, tableSize, g.widths[i]-cellPadX-padAfter(t.Columns, i))
		}
		g.rows = append(g.rows, r)
	}
	if t.HasHeader() {
		g.header, g.rows = g.rows[0], g.rows[1:]
	}
	return g
}

// padAfter keeps numbers, which are set to the right, clear of a text that follows.
func padAfter(columns []doc.Column, i int) float64 {
	if columns[i].Numeric && i+1 < len(columns) && !columns[i+1].Numeric {
		return 3 * cellPadX
	}
	return cellPadX
}

// columnWidths fills the page's width. Narrow columns get all that they want;
// the wide ones share the rest, and have their words broken last of all.
func (s *setter) columnWidths(columns []doc.Column, rows [][]doc.Text) []float64 {
	count := len(columns)
	least, most := make([]float64, count), make([]float64, count)
	for _, cells := range rows {
		for i, cell := range cells {
			word, whole := s.measure(cell, tableSize)
			pads := cellPadX + padAfter(columns, i)
			least[i], most[i] = max(least[i], word+pads), max(most[i], whole+pads)
		}
	}
	if sum(least) > textWidth {
		least, most = make([]float64, count), least
	}
	widths := make([]float64, count)
	// The widest that a column may be is found by bisection.
	low, high := 0.0, 2*textWidth
	for range 40 {
		limit := (low + high) / 2
		for i := range widths {
			// Longer texts get more, but not in proportion.
			widths[i] = max(least[i], min(most[i], limit*(1+min(most[i], 2*textWidth)/textWidth)))
		}
		if sum(widths) > textWidth {
			high = limit
		} else {
			low = limit
		}
	}
	spare := (textWidth - sum(widths)) / float64(count)
	for i := range widths {
		widths[i] += spare
	}
	return widths
}

func sum(numbers []float64) (total float64) {
	for _, number := range numbers {
		total += number
	}
	return total
}

func (s *setter) table(t doc.Table) {
	g := s.layOut(t)
	s.need(g.opening())
	s.tableHead(g)
	for i, r := range g.rows {
		together := min(r.height(), maxUnbrokenRow)
		if i == len(g.rows)-2 && i > 1 {
			together += min(g.rows[i+1].height(), maxUnbrokenRow)
		}
		if s.y+together > bottom+0.01 {
			s.newPage()
			s.tableHead(g)
		}
		s.tableRow(g, r)
	}
	s.y += 3
}

func (s *setter) tableHead(g grid) {
	if g.header == nil {
		s.rule(doc.Hairline, 0.4)
		return
	}
	y := s.y
	s.draw(func(c *canvas) { c.fill(doc.Muted.Tint(), left, y, textWidth, g.header.height()) })
	headless := g
	headless.header = nil
	s.tableRow(headless, g.header)
}

func (s *setter) tableRow(g grid, r row) {
	s.y += cellPadY
	for n := range r.lines() {
		if s.y+rowLine > bottom {
			s.newPage()
			s.tableHead(g)
			s.y += cellPadY
		}
		x := left
		for i, cell := range r {
			if n < len(cell) && g.columns[i].Numeric {
				s.put(cell[n], x+g.widths[i]-padAfter(g.columns, i)-cell[n].width, s.y, tableSize)
			} else if n < len(cell) {
				s.put(cell[n], x+cellPadX, s.y, tableSize)
			}
			x += g.widths[i]
		}
		s.y += rowLine
	}
	s.y += cellPadY
	s.rule(doc.Hairline, 0.4)
}
