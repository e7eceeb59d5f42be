job:
  name: read
  actions:
    - name: read products
      actor:
        type: files
        properties:
          format: csv
          options: {header: true, quote: \", comment: "#"}
          ddlSchemaString: sku string, title string, price decimal(6,2)
          fileUri: ${folder}/products.csv
      output-view: {name: products, global: true}
    - name: read makers
      actor:
        type: fixed
        properties:
          format: fixed-length
          ddlFieldsString: "sku:1-3 string, since:4-6 int, maker:10-5 string"
          header: {identifier: {matchRegex: ^HDR}}
          fileUri: ${folder}/makers.dat
      output-view: {name: makers}
