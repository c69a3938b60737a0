import { Braces } from 'lucide-react'
import { lazy } from 'react'
import type { PageDefinition } from '@/shell'

export default {
  id: 'code', title: 'Code', icon: Braces, order: 220, stages: ['code', 'mutation'], when: ({ kind }) => kind !== 'machine', view: lazy(() => import('./Code')),
} satisfies PageDefinition
