aliases:
  - {name: files, type: com.qwshen.etl.source.FileReader}
  - {name: fixed, type: com.qwshen.etl.source.FlatFileReader}
  - {name: query, type: com.qwshen.etl.transform.SqlTransformer}
