import { FromPythonOp } from './from-python';
import { PythonFunctionOp } from './python-function';
import { ToPythonOp } from './to-python';

export * from './host';

export const pythonOperators = { FromPythonOp, PythonFunctionOp, ToPythonOp };
