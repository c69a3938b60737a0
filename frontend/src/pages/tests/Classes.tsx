import { useState, type ReactNode } from 'react'
import { useCall, type browse } from '@/api'
import { Banner, Input, Loaded, plural, Table, Toolbar } from '@/ui'
import { Settings } from './Steps'

// A table draws every row; the search reaches the others.
const maxRows = 500

export function Classes({ run }: { run: number }): ReactNode {
  const classes = useCall('InputClasses', { run }, { fixed: true })
  const [search, setSearch] = useState('')
  const matches = ({ id, description }: browse.Class): boolean => `${id} ${description}`.toLowerCase().includes(search.trim().toLowerCase())
  return (
    <Loaded query={classes}>
      {(all) => {
        const found = all.filter(matches)
        return (
          <>
            <Toolbar>
              <Input type="search" aria-label="Search the classes" placeholder="Search" value={search} onChange={setSearch} />
              <p className="muted grow">The reference treats all inputs of a class alike, in every state. So the method’s tests need only one input from each.</p>
            </Toolbar>
            {found.length > maxRows && <Banner strip>These are the first {maxRows} of {plural(found.length, 'class', 'classes')}. Search to narrow them.</Banner>}
            <div className="scroll tests-sheet" tabIndex={0}>
              <Table
                label="Input classes" rows={found.slice(0, maxRows)} rowKey={({ id }) => id}
                columns={[
                  { title: 'Class', width: 64, cell: ({ id }) => <b>{id}</b> },
                  { title: 'Holds the inputs where', cell: ({ description }) => <code>{description}</code> },
                  { title: 'Inputs', align: 'right', sort: ({ size }) => Number(size), cell: ({ size }) => BigInt(size).toLocaleString('en') },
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
