  <actor type="hbase-writer">  
    <properties>
      <connection>
        <core-site.xml>/etc/hbase/conf/core-site.xml</core-site.xml>
        <hbase-site.xml>
          /etc/hbase/conf/hbase-site.xml
        </hbase-site.xml>
      </connection>
      <table>shop:products </table>
      <columnsMapping><title>text:title</title><price>money:price:net</price></columnsMapping>
      <rowKey><concatenator> </concatenator><from>sku,title</from></rowKey>
      <options numPartitions="4" batchSize="8000">
        <checkpointLocation>checkpoints/products</checkpointLocation>
      </options>
      <trigger><mode>processingTime</mode><interval>2 seconds</interval></trigger>
      <outputMode>append</outputMode>
      <test><waittimeMS>1500</waittimeMS></test>
      <view>products</view>
    </properties>
  </actor>
