// CPython's functions that may run Python code, for `parking.rs` and `build.rs`. A test fails if the
// library imports one that is neither here nor known to be harmless.
may_run_python! {
    _Py_Dealloc(object);
    PyBuffer_Release(view);
    PyCMethod_New(method, this, module, class);
    PyDict_New();
    PyDict_SetItem(dict, key, value);
    PyErr_CheckSignals();
    PyErr_Clear();
    PyErr_NewExceptionWithDoc(name, doc, base, dict);
    PyErr_NormalizeException(kind, value, traceback);
    PyErr_PrintEx(remember);
    PyErr_Restore(kind, value, traceback);
    PyErr_SetObject(kind, value);
    PyErr_SetString(kind, text);
    PyErr_WarnEx(kind, text, level);
    PyErr_WriteUnraisable(object);
    PyEval_RestoreThread(state);
    PyGILState_Ensure();
    PyGILState_Release(state);
    PyImport_Import(name);
    PyIter_Next(iterator);
    PyList_New(len);
    PyLong_AsLong(object);
    PyNumber_Add(left, right);
    PyNumber_Index(object);
    PyNumber_Remainder(left, right);
    PyObject_Call(function, arguments, keywords);
    PyObject_CallNoArgs(function);
    PyObject_GetAttr(object, name);
    PyObject_GetBuffer(object, view, flags);
    PyObject_GetIter(object);
    PyObject_Repr(object);
    PyObject_SetAttr(object, name, value);
    PyObject_Size(object);
    PyObject_Str(object);
    PyObject_VectorcallMethod(name, arguments, count, keywords);
    PyTraceBack_Print(traceback, file);
    PyTuple_New(len);
    PyUnicode_AsEncodedString(text, encoding, errors);
    #[cfg(Py_3_11)] PyObject_Vectorcall(function, arguments, count, keywords);
}
