<job name="store">
  <action name="store totals">
    <actor type="store">
      <properties>
        <connection>
          <hbase.zookeeper.quorum>${shop.zookeeper}</hbase.zookeeper.quorum>
          <zookeeper.znode.parent>${shop.znode}</zookeeper.znode.parent>
          <hbase.client.pause>100</hbase.client.pause>
        </connection>
        <table>shop:stock</table>
        <columnsMapping><units>count:units</units></columnsMapping>
        <rowKey><from>sku</from></rowKey>
        <trigger><mode>once</mode></trigger>
        <outputMode>update</outputMode>
        <view>totals</view>
      </properties>
    </actor>
  </action>
</job>
