<?xml version="1.0" encoding="UTF-8" ?>
<pipeline-def name="shop-stock" version="1.0.0">
  <variables>
    <variable name="folder" value="${shop.input}/stock" />
  </variables>
  <aliases>
    <alias name="watch" type="com.qwshen.etl.source.FlatStreamReader" />
    <alias name="store" type="com.qwshen.etl.sink.HBaseStreamWriter" />
  </aliases>
  <job name="stock">
    <action name="read stock">
      <actor type="watch">
        <properties>
          <ddlFieldsString>sku:1-3 string, units:4-4 int</ddlFieldsString>
          <watermark><timeField>__timestamp</timeField><delayThreshold>1 minute</delayThreshold></watermark>
          <addTimestamp>true</addTimestamp>
          <fileUri>${folder}</fileUri>
        </properties>
      </actor>
      <output-view name="stock" />
    </action>
    <action name="add up">
      <actor type="com.qwshen.etl.transform.SqlTransformer">
        <properties><sqlFile>parts/totals.sql</sqlFile></properties>
      </actor>
      <input-views><view name="stock" /></input-views>
      <output-view name="totals" />
    </action>
  </job>
  <job include="parts/store.xml" />
</pipeline-def>
