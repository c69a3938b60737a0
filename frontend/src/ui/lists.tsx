import { useVirtualizer } from '@tanstack/react-virtual'
import { ArrowDown, ArrowUp } from 'lucide-react'
import { useEffect, useId, useMemo, useRef, useState, type KeyboardEvent, type ReactNode } from 'react'
import { classes } from './format'
import './lists.css'

export interface Column<Row> {
  title: string
  cell: (row: Row) => ReactNode
  /** Makes the column sortable by this value. */
  sort?: (row: Row) => string | number
  align?: 'right' | 'center'
  width?: number | string
  /** The title is only for screen readers. */
  untitled?: boolean
}

interface TableProps<Row> {
  label: string
  rows: Row[]
  columns: Column<Row>[]
  rowKey: (row: Row, index: number) => string
  selected?: string | null
  onSelect?: (row: Row) => void
}

const collator = new Intl.Collator('en', { numeric: true })

function compare(a: string | number, b: string | number): number {
  return typeof a === 'number' && typeof b === 'number' ? Number(a > b) - Number(a < b) : collator.compare(String(a), String(b))
}

/** A table of up to a few thousand rows; beyond that, use VirtualList. */
export function Table<Row>({ label, rows, columns, rowKey, selected, onSelect }: TableProps<Row>): ReactNode {
  const [order, setOrder] = useState<{ title: string; sign: number } | null>(null)
  const sort = columns.find((column) => column.title === order?.title)?.sort
  const sorted = useMemo(() => (sort && order ? rows.toSorted((a, b) => order.sign * compare(sort(a), sort(b))) : rows), [rows, sort, order])
  const body = useRef<HTMLTableSectionElement>(null)
  useEffect(() => {
    body.current?.querySelector('[aria-current="true"]')?.scrollIntoView({ block: 'nearest' })
  }, [selected])

  const entry = Math.max(0, sorted.findIndex((row, index) => rowKey(row, index) === selected))
  const onKeyDown = (event: KeyboardEvent, index: number): void => {
    const next = index + ({ ArrowDown: 1, ArrowUp: -1, Enter: 0, ' ': 0 }[event.key] ?? NaN)
    const row = sorted[next]
    if (row === undefined || event.target !== event.currentTarget) return
    event.preventDefault()
    body.current?.rows[next]?.focus()
    onSelect?.(row)
  }
  return (
    <table className={classes('table', onSelect && 'selectable')} aria-label={label}>
      <thead>
        <tr>
          {columns.map((column) => {
            const sign = order?.title === column.title ? order.sign : 0
            return (
              <th key={column.title} className={column.align} style={{ width: column.width }} aria-sort={sign ? (sign > 0 ? 'ascending' : 'descending') : undefined}>
                {column.sort ? (
                  <button type="button" data-repeatable onClick={() => setOrder({ title: column.title, sign: sign > 0 ? -1 : 1 })}>
                    {column.title}
                    {sign !== 0 && (sign > 0 ? <ArrowUp /> : <ArrowDown />)}
                  </button>
                ) : (
                  <span className={classes(column.untitled && 'visually-hidden')}>{column.title}</span>
                )}
              </th>
            )
          })}
        </tr>
      </thead>
      <tbody ref={body}>
        {sorted.map((row, index) => (
          <tr
            key={rowKey(row, index)}
            aria-current={rowKey(row, index) === selected || undefined}
            {...(onSelect && { tabIndex: index === entry ? 0 : -1, onClick: () => onSelect(row), onKeyDown: (event: KeyboardEvent) => onKeyDown(event, index) })}
          >
            {columns.map((column) => <td key={column.title} className={column.align}>{column.cell(row)}</td>)}
          </tr>
        ))}
      </tbody>
    </table>
  )
}

interface VirtualListProps {
  label: string
  count: number
  rowHeight?: number
  /** Draws one row; it may be a component that fetches its own page of rows. */
  row: (index: number) => ReactNode
  selected?: number | null
  onSelect?: (index: number) => void
}

/** A list that draws only the rows in sight. It fills its parent, which must be a flex column. */
export function VirtualList({ label, count, rowHeight = 30, row, selected, onSelect }: VirtualListProps): ReactNode {
  const id = useId()
  const scroller = useRef<HTMLDivElement>(null)
  const list = useVirtualizer({ count, getScrollElement: () => scroller.current, estimateSize: () => rowHeight, overscan: 12 })
  const current = selected ?? -1
  useEffect(() => {
    if (current >= 0) list.scrollToIndex(current)
  }, [list, current])

  const onKeyDown = (event: KeyboardEvent): void => {
    const page = Math.floor(event.currentTarget.clientHeight / rowHeight)
    const step = { ArrowDown: 1, ArrowUp: -1, PageDown: page, PageUp: -page, End: count, Home: -count }[event.key]
    if (!step || !onSelect || count === 0) return
    event.preventDefault()
    onSelect(Math.max(0, Math.min(count - 1, current + step)))
  }
  const items = list.getVirtualItems()
  const active = items.some((item) => item.index === current) ? `${id}-${current}` : undefined
  return (
    <div ref={scroller} className="scroll virtual-list" role={count > 0 ? 'listbox' : 'group'} aria-label={label} aria-activedescendant={active} tabIndex={0} onKeyDown={onKeyDown}>
      <div style={{ height: list.getTotalSize() }}>
        {items.map(({ index, start }) => (
          <div
            key={index} id={`${id}-${index}`} className="virtual-row" style={{ height: rowHeight, top: start }}
            role="option" aria-selected={index === current} aria-posinset={index + 1} aria-setsize={count} onClick={() => onSelect?.(index)}
          >
            {row(index)}
          </div>
        ))}
      </div>
    </div>
  )
}
