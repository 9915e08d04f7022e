// An ordinary application of Fabric's Go client. Only its address tells that it dials rx-endorse proxy.
// For each key that you type, it writes, reads, writes private data, fails on purpose, and waits for the events.
// docs/proxy.md says how to run it.
package main

import (
	"bufio"
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"strings"

	"github.com/hyperledger/fabric-gateway/pkg/client"
	"github.com/hyperledger/fabric-gateway/pkg/identity"
	"github.com/hyperledger/fabric-protos-go-apiv2/common"
	"github.com/hyperledger/fabric-protos-go-apiv2/gateway"
	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/grpc/status"
)

func main() {
	// A block can be larger than gRPC's usual limit.
	large := grpc.WithDefaultCallOptions(grpc.MaxCallRecvMsgSize(100 << 20))
	connection := must(grpc.NewClient(setting("PROXY"), grpc.WithTransportCredentials(insecure.NewCredentials()), large))
	defer connection.Close()
	user := must(identity.NewX509Identity(setting("MSP_ID"), must(identity.CertificateFromPEM(readUser("signcerts")))))
	sign := must(identity.NewPrivateKeySign(must(identity.PrivateKeyFromPEM(readUser("keystore")))))
	session := must(client.Connect(user, client.WithSign(sign), client.WithClientConnection(connection)))
	defer session.Close()
	work(session.GetNetwork(setting("CHANNEL")), setting("CHAINCODE"))
}

func work(network *client.Network, chaincode string) {
	contract := network.GetContract(chaincode)
	// With a start block, the proxy can take a stream to another peer.
	events := must(network.ChaincodeEvents(context.Background(), chaincode, client.WithStartBlock(0)))
	blocks := must(network.BlockEvents(context.Background(), client.WithStartBlock(0)))

	for keys := bufio.NewScanner(os.Stdin); keys.Scan(); {
		key := keys.Text()
		transaction := must(must(contract.NewProposal("event", client.WithArguments("typed", key))).Endorse())
		commit := must(must(transaction.Submit()).Status())
		fmt.Println("submitted:", commit.Code)
		fmt.Printf("read: %s\n", must(contract.EvaluateTransaction("get", "event:"+commit.TransactionID)))

		secret := client.WithTransient(map[string][]byte{"value": []byte("secret")})
		must(contract.Submit("putPrivate", client.WithArguments("pair", key), secret))
		fmt.Printf("private: %s\n", must(contract.EvaluateTransaction("getPrivate", "pair", key)))

		_, err := contract.SubmitTransaction("fail", key)
		for _, each := range status.Convert(err).Details() {
			if detail, ok := each.(*gateway.ErrorDetail); ok && strings.Contains(detail.GetMessage(), "response") {
				fmt.Println("refused:", strings.ToUpper(status.Code(err).String()), detail.GetMspId(), detail.GetMessage())
				break
			}
		}

		event := await(events, func(each *client.ChaincodeEvent) bool { return each.TransactionID == commit.TransactionID })
		fmt.Printf("event: %s\n", event.Payload)
		block := await(blocks, func(each *common.Block) bool { return each.GetHeader().GetNumber() == commit.BlockNumber })
		fmt.Println("block:", block.GetHeader().GetNumber())
	}
}

func await[T any](stream <-chan T, isWanted func(T) bool) T {
	for each := range stream {
		if isWanted(each) {
			return each
		}
	}
	panic("the stream has ended")
}

func readUser(folder string) []byte {
	path := filepath.Join(setting("USER_MSP"), folder)
	return must(os.ReadFile(filepath.Join(path, must(os.ReadDir(path))[0].Name())))
}

func setting(name string) string {
	value := os.Getenv(name)
	if value == "" {
		log.Fatalf("Set %s: see docs/proxy.md.", name)
	}
	return value
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}
