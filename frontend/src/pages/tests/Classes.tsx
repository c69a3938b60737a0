import { useState, type ReactNode } from 'react'
import { useCall, type browse } from '@/api'
import { Banner, Input, Loaded, plural, Table, Toolbar } from '@/ui'
import { Settings } from './Steps'

// A table draws every row; the search reaches the others.
const maxRows = 500
const statesNamed = 5

export function Classes({ run }: { run: number }): ReactNode {
  const classes = useCall('InputClasses', { run }, { fixed: true })
  const [search, setSearch] = useState('')
  const matches = ({ id, description, states = [] }: browse.Class): boolean => `${id} ${description} ${states.join(' ')}`.toLowerCase().includes(search.trim().toLowerCase())
  return (
    <Loaded query={classes}>
      {(all) => {
        const found = all.filter(matches)
        const byState = all.some(({ states }) => states)
        return (
          <>
            <Toolbar>
              <Input type="search" aria-label="Search the classes" placeholder="Search" value={search} onChange={setSearch} />
              <p className="muted grow">
                {byState ? 'A state treats all inputs of one of its classes alike. So it is tested with one input from each.' : 'The reference treats all inputs of a class alike, in every state. So the method’s tests need only one input from each.'}
              </p>
            </Toolbar>
            {found.length > maxRows && <Banner strip>These are the first {maxRows} of {plural(found.length, 'class', 'classes')}. Search to narrow them.</Banner>}
            <div className="scroll tests-sheet" tabIndex={0}>
              <Table
                label="Input classes" rows={found.slice(0, maxRows)} rowKey={({ id }) => id}
                columns={[
                  { title: 'Class', width: 64, cell: ({ id }) => <b>{id}</b> },
                  { title: 'Holds the inputs where', cell: ({ description, output }) => <><code>{description}</code>{output && <div className="muted small">One branch of the formula for {output}</div>}</> },
                  ...(byState ? [{ title: 'In the states', width: '14%', cell: ({ states = [] }: browse.Class) => states.slice(0, statesNamed).join(', ') + (states.length > statesNamed ? ` and ${states.length - statesNamed} more` : '') }] : []),
                  { title: 'Inputs', align: 'right', sort: ({ size }) => Number(size), cell: ({ size }) => (size ? BigInt(size).toLocaleString('en') : '–') },
                  { title: 'Tested with', width: '36%', cell: ({ example }) => <Settings settings={example} /> },
                ]}
              />
              {found.length === 0 && <p className="muted padded">No class matches.</p>}
            </div>
          </>
        )
      }}
    </Loaded>
  )
}
