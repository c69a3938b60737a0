import { FileCode } from 'lucide-react'
import { lazy } from 'react'
import type { PageDefinition } from '@/shell'

export default { id: 'model', title: 'Model', icon: FileCode, order: 120, stages: ['model'], view: lazy(() => import('./Model')) } satisfies PageDefinition
